/* Hashes the corpus whole and in short pieces, and draws a long output from it. */
#include "blake3.h"
#include "corpus.h"

enum { SIZE = 1 << 20, OUTPUT = 1 << 16 };

int main(void)
{
    static const struct { int piece, rounds; } runs[] = {{SIZE, 600}, {16384, 200}, {1000, 60}, {64, 30}};
    static char output[OUTPUT];
    char *corpus = make_corpus(SIZE);
    blake3_hasher hasher;
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        for (int round = 0; round < runs[i].rounds; round++) {
            for (int at = 0; at + runs[i].piece <= SIZE; at += runs[i].piece) {
                blake3_hasher_init(&hasher);
                blake3_hasher_update(&hasher, output, round == 0 ? 3 : 0);
                blake3_hasher_update(&hasher, corpus + at, runs[i].piece);
                blake3_hasher_finalize(&hasher, (uint8_t *)corpus + at, BLAKE3_OUT_LEN);
            }
        }
        blake3_hasher_finalize(&hasher, (uint8_t *)output, OUTPUT);
        report("blake3", runs[i].piece, output, OUTPUT);
    }
    return 0;
}
