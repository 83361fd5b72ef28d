/* Compresses the corpus at levels that use different match finders, and restores it. */
#include "corpus.h"
#include "zstd.h"

enum { SIZE = 4 << 20 };

int main(void)
{
    static const struct { int level, rounds; size_t size; } runs[] = {
        {1, 4, SIZE}, {3, 4, SIZE}, {5, 1, SIZE}, {9, 1, SIZE}, {13, 1, SIZE / 8}, {19, 1, SIZE / 16},
    };
    size_t capacity = ZSTD_compressBound(SIZE);
    char *corpus = make_corpus(SIZE), *packed = malloc(capacity), *restored = malloc(SIZE);
    ZSTD_CCtx *context = ZSTD_createCCtx();
    REQUIRE(!ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1)));
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        size_t size = runs[i].size, packed_size = 0;
        REQUIRE(!ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, runs[i].level)));
        for (int round = 0; round < runs[i].rounds; round++) {
            packed_size = ZSTD_compress2(context, packed, capacity, corpus, size);
            REQUIRE(!ZSTD_isError(packed_size));
            for (int reader = 0; reader < 2; reader++)
                REQUIRE(ZSTD_decompress(restored, size, packed, packed_size) == size);
        }
        REQUIRE(memcmp(corpus, restored, size) == 0);
        report("zstd", runs[i].level, packed, packed_size);
    }
    ZSTD_freeCCtx(context);
    return 0;
}
