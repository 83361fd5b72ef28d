/* Parses a made-up XML document in pieces, with and without name spaces. */
#include "corpus.h"
#include "expat.h"

enum { SIZE = 4 << 20, PIECE = 8192, DEEPEST = 12, ROUNDS = 12 };

struct totals { size_t elements, attributes, names, text; };

static char *write_element(char *out, int depth)
{
    const char *name = vocabulary[random_below(60)], *prefix = random_below(4) ? "" : "x:";
    out += sprintf(out, "<%s%s", prefix, name);
    for (int left = random_below(4); left > 0; left--)
        out += sprintf(out, " a%d=\"%s&amp;\"", left, random_word());
    *out++ = '>';
    for (int left = random_below(4); left > 0; left--) {
        if (depth < DEEPEST && random_below(2))
            out = write_element(out, depth + 1);
        else
            out += random_below(8) ? write_sentence(out) : (size_t)sprintf(out, "<!-- é -->&#233;<![CDATA[<>]]>");
    }
    return out + sprintf(out, "</%s%s>\n", prefix, name);
}

static void start(void *data, const XML_Char *name, const XML_Char **attributes)
{
    struct totals *totals = data;
    totals->elements++;
    totals->names += (unsigned char)name[0];
    for (; *attributes; attributes += 2)
        totals->attributes += (unsigned char)attributes[1][0];
}

static void text(void *data, const XML_Char *characters, int length)
{
    ((struct totals *)data)->text += length + (unsigned char)characters[0];
}

int main(void)
{
    char *document = make_corpus(2 * SIZE), *end = document + sprintf(document, "<all xmlns:x=\"urn:x\">");
    while (end - document < SIZE)
        end = write_element(end, 0);
    end += sprintf(end, "</all>");
    for (int round = 0; round < ROUNDS; round++) {
        XML_Parser parser = round % 2 ? XML_ParserCreateNS(NULL, '|') : XML_ParserCreate(NULL);
        struct totals totals = {0};
        XML_SetUserData(parser, &totals);
        XML_SetStartElementHandler(parser, start);
        XML_SetCharacterDataHandler(parser, text);
        for (char *at = document; at < end; at += PIECE)
            REQUIRE(XML_Parse(parser, at, end - at > PIECE ? PIECE : end - at, end - at <= PIECE) == XML_STATUS_OK);
        printf("%zu %zu %zu %zu\n", totals.elements, totals.attributes, totals.names, totals.text);
        XML_ParserFree(parser);
    }
    return 0;
}
