/* The smallest start: ccomp knows printf, so no #include is needed.
 *
 *     ccomp --run examples/hello.c
 */
int main(void)
{
    printf("Hello, world!\n");
    return 0;
}
