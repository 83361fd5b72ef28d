/* A compiler in miniature: recursive descent, with one function for each rule of the grammar.
 *
 *     sum     = product { ("+" | "-") product }
 *     product = factor { ("*" | "/") factor }
 *     factor  = number | "-" factor | "(" sum ")"
 *
 *     ccomp --run examples/calculator.c -- "2 * (3 + 4)"
 *
 * The next line holds the arguments that ccomp-test gives it. */
//@ args: "2 * (3 + 4)" "1 - 2 - 3" "-10 / 4" "2 * (3 + )"
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>

struct parser {
    const char *next;
    const char *expected; /* what was missing at `next`, once a mistake is found */
};

static double sum(struct parser *parser);

/* Steps over `symbol` if it comes next. After a mistake nothing does, so every rule returns. */
static bool accept(struct parser *parser, char symbol)
{
    while (*parser->next == ' ')
        parser->next++;
    if (parser->expected || *parser->next != symbol)
        return false;
    parser->next++;
    return true;
}

static void complain(struct parser *parser, const char *expected)
{
    if (!parser->expected)
        parser->expected = expected;
}

static double factor(struct parser *parser)
{
    double value = 0;
    if (accept(parser, '-'))
        return -factor(parser);
    if (accept(parser, '(')) {
        value = sum(parser);
        if (!accept(parser, ')'))
            complain(parser, "')'");
        return value;
    }
    if (!isdigit((unsigned char)*parser->next))
        complain(parser, "a number");
    while (isdigit((unsigned char)*parser->next))
        value = value * 10 + (*parser->next++ - '0');
    return value;
}

static double product(struct parser *parser)
{
    double value = factor(parser);
    for (;;) {
        if (accept(parser, '*'))
            value *= factor(parser);
        else if (accept(parser, '/'))
            value /= factor(parser);
        else
            return value;
    }
}

static double sum(struct parser *parser)
{
    double value = product(parser);
    for (;;) {
        if (accept(parser, '+'))
            value += product(parser);
        else if (accept(parser, '-'))
            value -= product(parser);
        else
            return value;
    }
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        struct parser parser = {.next = argv[i]};
        double value = sum(&parser);
        if (!accept(&parser, '\0'))
            complain(&parser, "an operator");

        if (parser.expected)
            printf("%s\n%*s^ expected %s\n", argv[i], (int)(parser.next - argv[i]), "", parser.expected);
        else
            printf("%s = %g\n", argv[i], value);
    }
    return 0;
}
