// pass: strength-reduce

/* The row's address is stepped, from a start that needs no multiplication. */
// IR column: fadd
// IR-NOT column: imul
double column(double (*rows)[100], int count) {
    double total = 0;
    for (int i = 0; i < count; i++)
        total += rows[i][7];
    return total;
}
