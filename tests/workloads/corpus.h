/* Input for the compressors: prose, a server log and binary records, the same on every run. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "failed: %s\n", #condition), exit(1)))

enum { WORDS = 4096, LONGEST_PIECE = 256, SECTION = 48 * 1024 };

static char vocabulary[WORDS][12];

static uint32_t random_below(uint32_t limit)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(state >> 33) % limit;
}

/* A few words are common and most are rare, as in a real language. */
static const char *random_word(void)
{
    return vocabulary[random_below(2u << random_below(12))];
}

static size_t write_sentence(char *out)
{
    char *end = out;
    for (int words = 4 + random_below(12); words > 0; words--) {
        for (const char *letter = random_word(); *letter; letter++)
            *end++ = *letter;
        *end++ = words > 1 ? ' ' : '.';
    }
    *end++ = random_below(4) ? ' ' : '\n';
    return end - out;
}

static size_t write_log_line(char *out)
{
    static unsigned clock = 1700000000;
    /* Drawn one by one: compilers differ in the order in which they evaluate arguments. */
    const char *folder = random_word();
    const char *page = random_word();
    unsigned status = random_below(20) ? 200 : 404;
    unsigned bytes = random_below(50000);
    clock += random_below(3);
    return sprintf(out, "%u \"GET /%s/%s.html HTTP/1.1\" %u %u\n", clock, folder, page, status, bytes);
}

static size_t write_record(char *out)
{
    static uint32_t fields[6];
    fields[0]++;
    fields[1] += random_below(300);
    fields[2 + random_below(4)] ^= 1u << (fields[1] % 20);
    memcpy(out, fields, sizeof fields);
    return sizeof fields;
}

static char *make_corpus(size_t size)
{
    static size_t (*const writers[])(char *) = {write_sentence, write_log_line, write_sentence, write_record};
    char *corpus = malloc(size + LONGEST_PIECE);
    REQUIRE(corpus);
    for (int word = 0; word < WORDS; word++) {
        int length = 2 + random_below(9);
        for (int i = 0; i < length; i++)
            vocabulary[word][i] = "etaoinshrdlcumwfgypbvkjxqz"[random_below(1 + random_below(26))];
    }
    for (size_t used = 0; used < size;)
        used += writers[used / SECTION % 4](corpus + used);
    return corpus;
}

/* Prints the size and FNV-1a hash of compressed data: equal hashes mean that every choice was made alike. */
static void report(const char *method, int level, const char *data, size_t size)
{
    uint32_t hash = 2166136261u;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ (unsigned char)data[i]) * 16777619u;
    printf("%s level %d: %zu bytes, hash %08x\n", method, level, size, (unsigned)hash);
}
