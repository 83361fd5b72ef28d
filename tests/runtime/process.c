/* Start-up, exit and streams. Expects input, the variable GREETING, and a folder to write in. */
#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static _Thread_local int counter = 41;
static _Thread_local _Alignas(256) char zeros[1000];
static jmp_buf escape;

__attribute__((constructor(200))) static void second(void) { puts("second constructor"); }
__attribute__((constructor(101))) static void first(void) { puts("first constructor"); }
__attribute__((destructor)) static void last(void) { printf("destructor, with no newline"); }
static void registered_first(void) { puts("registered first"); }
static void registered_second(void) { puts("registered second"); }

static void descend(int depth) {
    if (!depth) longjmp(escape, 0);
    descend(depth - 1);
}

static void standard_input(void) {
    int number;
    double fraction;
    char word[8], line[6];
    int count = scanf("%d %lf %7s", &number, &fraction, word);
    printf("%d: %d %g %s\n", count, number, fraction, word);
    ungetc(getchar() + 1, stdin);
    while (fgets(line, sizeof line, stdin)) printf("[%s]", line);
    count = scanf("%d", &number);
    printf("%d %d %d\n", count, !feof(stdin), !ferror(stdin));
}

static void files(void) {
    static char block[20000];
    FILE *file = fopen("scratch", "w+");
    for (int i = 0; i < 5000; i++) fprintf(file, "%d,", i);
    printf("%ld", ftell(file));
    fseek(file, 100, SEEK_SET);
    printf(" %c", fgetc(file));
    printf(" %ld", ftell(file));
    fseek(file, 1, SEEK_CUR);
    fputs("written", file);
    rewind(file);
    printf(" %zu", fread(block, 7, 2000, file));
    printf(" %.20s", block + 95);
    printf(" %zu", fread(block, 7, 2000, file));
    printf(" %d", !feof(file));
    printf(" %d\n", fclose(file));

    rename("scratch", "renamed");
    file = fopen("renamed", "a");
    fwrite(block, 1, sizeof block, file);
    putc('x', file);
    printf("%ld", ftell(file));
    printf(" %d", getc(file));
    printf(" %d", !ferror(file));
    fclose(file);
    printf(" %d", !fopen("renamed", "wx"));
    printf(" %d", remove("renamed"));
    printf(" %d", !fopen("renamed", "r"));
    printf(" %s\n", strerror(errno));
    perror("renamed");
}

int main(int argc, char **argv) {
    atexit(registered_first);
    atexit(registered_second);
    printf("%d %d %s %d\n", argc, !argv[argc], getenv("GREETING"), !getenv("GREET"));
    printf("%d %d %d\n", ++counter, zeros[999], (int)((size_t)zeros % 256));
    if (setjmp(escape) != 1) descend(10);
    printf("%d %d\n", time(NULL) > 1700000000, clock() >= 0);
    standard_input();
    files();
    exit(7);
}
