// Each result would be wrong if the function were taken to return int.
//@ flags: -Werror
//@ stdout: 2.5 0.25 3 1 2 3 1 b
static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void)
{
    int values[] = { 3, 1, 2 };
    qsort(values, 3, sizeof *values, ascending);
    printf("%g %g %g ", atof("2.5"), strtof("0.25", 0), difftime(5, 2));
    printf("%d %d %d %d %s\n", values[0], values[1], values[2], sizeof time(0) == 8, strchr(strdup("ab"), 'b'));
}
