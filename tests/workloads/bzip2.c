/* Compresses the corpus with the smallest and the largest blocks, and restores it. */
#include "bzlib.h"
#include "corpus.h"

enum { SIZE = 2 << 20 };

int main(void)
{
    char *corpus = make_corpus(SIZE), *packed = malloc(2 * SIZE), *restored = malloc(SIZE);
    for (int level = 1; level <= 9; level += 8) {
        unsigned packed_size = 2 * SIZE, restored_size = SIZE;
        REQUIRE(BZ2_bzBuffToBuffCompress(packed, &packed_size, corpus, SIZE, level, 0, 0) == BZ_OK);
        report("bzip2", level, packed, packed_size);
        REQUIRE(BZ2_bzBuffToBuffDecompress(restored, &restored_size, packed, packed_size, 0, 0) == BZ_OK);
        REQUIRE(restored_size == SIZE && memcmp(corpus, restored, SIZE) == 0);
    }
    return 0;
}
