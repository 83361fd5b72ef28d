#include <stddef.h>
#include <stdint.h>
#include <inttypes.h>
#include <stdio.h>

void log_at(int level, const char *format, ...) __attribute__((format(printf, 2, 3)));
void log_at(int level, const char *format, ...) {}

void sound(char c, short h, long l, size_t z, float f, long double q, uint64_t u, char *s, void *p) {
    printf("%c %hhd %hd %d %ld %zu %td %5.2f %Lg %" PRIu64 " %s %p %% %m\n", c, c, h, h, l, z, s - s, f, q, u, s, p);
    printf("%-*.*s %#lx %'d %lc %ls", 3, 2, s, l, 1000, L'a', L"wide");
    printf("%2$s %1$d", 1, s);
    printf(s, 1);
    scanf("%hhd %hd %ld %zu %f %Lf %9s %*d %[^]%d] %c %ms %p %n", &c, &h, &l, &z, &f, &q, s, s, &c, &s, &p, &(int){0});
}

void unsound(int i, long l, size_t z, double d, char *s) {
    char word[8];
    printf("%d", l);         //@ warning: W0801 '%d' needs 'int', but this argument has type 'long'
    printf("%d", z);         //@ warning: W0801 type 'size_t'
    printf("%f", i);         //@ warning: W0801 '%f' needs 'double'
    printf("%s", 'c');       //@ warning: W0801 '%s' needs 'char *'
    printf("%c", s);         //@ warning: W0801 '%c' needs 'int'
    printf("%*d", z, i);     //@ warning: W0801 the '*' of '%*d'
    printf("%d %d", i);      //@ warning: W0801 no argument is left
    printf("%d", i, i);      //@ warning: W0802
    printf("100%");          //@ warning: W0801 is not finished
    printf("%y", i);         //@ warning: W0801 is not a conversion
    snprintf(s, 9, "%u", d); //@ warning: W0801 '%u' needs 'unsigned int'
    scanf("%d", i);          //@ warning: W0801 '%d' needs 'int *'
    scanf("%f", &d);         //@ warning: W0801 '%f' needs 'float *'
    scanf("%s", &word);      //@ warning: W0801 '%s' needs 'char *'
    scanf("%.2lf", &d);      //@ warning: W0801 is not a conversion
    log_at(1, "%s", i);      //@ warning: W0801
}

int main(void) {}
