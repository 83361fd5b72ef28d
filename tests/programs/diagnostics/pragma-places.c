/* A diagnostic pragma holds from its place on, in whatever order the stages find their warnings. */
//@ flags: -Wunused-variable -Wunused-function -pedantic
static void early(void) {} //@ warning: early

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-function"
static void excused(void) { int quiet; }
#pragma GCC diagnostic push
#pragma GCC diagnostic warning "-Wunused-variable"
void raised(void) { int loud; } //@ warning: loud
#pragma GCC diagnostic pop
void restored(void) { int quiet; }
#pragma GCC diagnostic pop

int marked = __extension__ (1 ?: 2), also_marked = __extension__ (3 ?: 4);
int unmarked = 1 ?: 2; //@ warning: ISO C

int main(void)
{
    int last; //@ warning: last
    return 0;
}
