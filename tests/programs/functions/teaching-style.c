/* With no #include, the library's functions have their right types, and a later definition gives the signature. */
//@ stdout: 1.5 5 42
int main(void)
{
    char *copy = malloc(6);
    strcpy(copy, "hello");
    printf("%g %d %d\n", half(3), (int)strlen(copy), atoi("42"));
    free(copy);
}

double half(double x)
{
    return x / 2;
}
