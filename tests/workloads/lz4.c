/* Compresses the corpus into checksummed frames with the fast and the thorough compressors, and restores it. */
#include "corpus.h"
#include "lz4frame.h"

enum { SIZE = 4 << 20 };

static void restore(char *restored, const char *packed, size_t packed_size)
{
    LZ4F_dctx *context;
    size_t restored_size = SIZE;
    REQUIRE(!LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)));
    REQUIRE(LZ4F_decompress(context, restored, &restored_size, packed, &packed_size, NULL) == 0);
    REQUIRE(restored_size == SIZE);
    LZ4F_freeDecompressionContext(context);
}

int main(void)
{
    static const struct { int level, rounds; } runs[] = {{1, 12}, {4, 1}, {9, 1}};
    char *corpus = make_corpus(SIZE), *packed = malloc(2 * SIZE), *restored = malloc(SIZE);
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        LZ4F_preferences_t preferences = LZ4F_INIT_PREFERENCES;
        size_t packed_size = 0;
        preferences.compressionLevel = runs[i].level;
        preferences.frameInfo.contentChecksumFlag = LZ4F_contentChecksumEnabled;
        for (int round = 0; round < runs[i].rounds; round++) {
            packed_size = LZ4F_compressFrame(packed, 2 * SIZE, corpus, SIZE, &preferences);
            REQUIRE(!LZ4F_isError(packed_size));
            for (int reader = 0; reader < 3; reader++)
                restore(restored, packed, packed_size);
        }
        REQUIRE(memcmp(corpus, restored, SIZE) == 0);
        report("lz4", runs[i].level, packed, packed_size);
    }
    return 0;
}
