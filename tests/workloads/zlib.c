/* Compresses the corpus at a fast, the default and the best level, and restores it. */
#include "corpus.h"
#include "zlib.h"

enum { SIZE = 3 << 20 };

int main(void)
{
    static const int levels[] = {1, 6, 9};
    char *corpus = make_corpus(SIZE), *packed = malloc(compressBound(SIZE)), *restored = malloc(SIZE);
    for (int i = 0; i < 3; i++) {
        uLongf packed_size = compressBound(SIZE), restored_size = SIZE;
        REQUIRE(compress2((Bytef *)packed, &packed_size, (Bytef *)corpus, SIZE, levels[i]) == Z_OK);
        report("deflate", levels[i], packed, packed_size);
        for (int round = 0; round < 3; round++)
            REQUIRE(uncompress((Bytef *)restored, &restored_size, (Bytef *)packed, packed_size) == Z_OK);
        REQUIRE(restored_size == SIZE && memcmp(corpus, restored, SIZE) == 0);
        printf("crc32 %08lx\n", crc32(0, (Bytef *)restored, SIZE));
    }
    free(corpus), free(packed), free(restored);
    return 0;
}
