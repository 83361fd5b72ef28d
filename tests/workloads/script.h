/* Loads the script named on the command line. */
#include <stdio.h>
#include <stdlib.h>

static const char *read_script(int argc, char **argv)
{
    static char text[1 << 16];
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!file || fread(text, 1, sizeof text, file) == sizeof text) {
        fprintf(stderr, "expected the name of a readable script under %zu bytes\n", sizeof text);
        exit(1);
    }
    fclose(file);
    return text;
}
