/* Runs an SQL script on a database in memory, and prints the rows. */
#include "script.h"
#include "sqlite3.h"

static int print_row(void *out, int columns, char **values, char **names)
{
    for (int i = 0; i < columns; i++)
        fprintf(out, "%s=%s%c", names[i], values[i] ? values[i] : "NULL", i + 1 < columns ? ' ' : '\n');
    return 0;
}

int main(int argc, char **argv)
{
    sqlite3 *db;
    if (sqlite3_open(":memory:", &db) || sqlite3_exec(db, read_script(argc, argv), print_row, stdout, NULL)) {
        fprintf(stderr, "%s\n", sqlite3_errmsg(db));
        return 1;
    }
    return sqlite3_close(db);
}
