/* Compiles some patterns many times, and finds all their matches in the corpus with both matchers. */
#include "corpus.h"
#include "pcre2.h"

enum { SIZE = 1 << 20, COMPILATIONS = 2000 };

static const char *const patterns[] = {
    "\\b[a-z]+(?:tion|ing|ea)\\b",
    "(\\d+) \"(GET|POST) /([^/]+)/(\\w+)\\.html HTTP/1\\.[01]\" 404 (\\d+)",
    "(?i)\\b(\\w)(\\w)\\w*\\2\\1\\b",
    "(?m)^(?:\\w+ ){3,6}\\w+\\.$",
    "(?<=\\s)[aeiou]\\w*?[st](?=\\s)",
    "\\p{L}{9,}|\\d{5}\\n",
};

/* The matcher that does not backtrack has no back references. */
static void search(const pcre2_code *code, const char *text, int backtracks)
{
    pcre2_match_data *match = pcre2_match_data_create(8, NULL);
    PCRE2_SIZE *found = pcre2_get_ovector_pointer(match), size = backtracks ? SIZE : SIZE / 8, count = 0, sum = 0;
    int room[1000];
    for (PCRE2_SIZE at = 0;; at = found[1], sum += found[0], count++) {
        int status = backtracks ? pcre2_match(code, (PCRE2_SPTR)text, size, at, 0, match, NULL)
                                : pcre2_dfa_match(code, (PCRE2_SPTR)text, size, at, 0, match, NULL, room, 1000);
        if (status < 0) {
            printf("%zu matches, offsets summing to %zu, then status %d\n", count, sum, status);
            break;
        }
    }
    pcre2_match_data_free(match);
}

int main(void)
{
    char *corpus = make_corpus(SIZE);
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        pcre2_code *code = NULL;
        for (int round = 0; round < COMPILATIONS; round++) {
            int error;
            PCRE2_SIZE place;
            pcre2_code_free(code);
            code = pcre2_compile((PCRE2_SPTR)patterns[i], PCRE2_ZERO_TERMINATED, 0, &error, &place, NULL);
            REQUIRE(code);
        }
        search(code, corpus, 1);
        search(code, corpus, 0);
        pcre2_code_free(code);
    }
    return 0;
}
