/* Compresses the corpus as gzip and as zlib, restores it, and takes both checksums alone. */
#include "corpus.h"
#include "libdeflate.h"

enum { SIZE = 2 << 20 };

int main(void)
{
    static const struct { int level, rounds; } runs[] = {{1, 6}, {6, 2}, {10, 1}};
    char *corpus = make_corpus(SIZE), *packed = malloc(2 * SIZE), *restored = malloc(SIZE);
    struct libdeflate_decompressor *reader = libdeflate_alloc_decompressor();
    uint32_t sums[2] = {0, 1};
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        struct libdeflate_compressor *writer = libdeflate_alloc_compressor(runs[i].level);
        size_t size = 0;
        for (int round = 0; round < runs[i].rounds; round++) {
            int is_gzip = round % 2;
            size = (is_gzip ? libdeflate_gzip_compress : libdeflate_zlib_compress)(writer, corpus, SIZE, packed, 2 * SIZE);
            for (int again = 0; again < 5; again++)
                REQUIRE(!(is_gzip ? libdeflate_gzip_decompress : libdeflate_zlib_decompress)(reader, packed, size, restored, SIZE, NULL));
        }
        REQUIRE(memcmp(corpus, restored, SIZE) == 0);
        report("libdeflate", runs[i].level, packed, size);
        libdeflate_free_compressor(writer);
    }
    for (int round = 0; round < 20000; round++) {
        sums[0] = libdeflate_crc32(sums[0], corpus + round % 64, 65536 - round);
        sums[1] = libdeflate_adler32(sums[1], corpus + round % 64, 65536 - round);
    }
    report("checksums", 0, (char *)sums, sizeof sums);
    return 0;
}
