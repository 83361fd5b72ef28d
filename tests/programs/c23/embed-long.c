/* A long #embed means its bytes as integers between commas, in any object and any list. */
//@ flags: -std=c23
#include <stdarg.h>
#include "../show.h"

#define FILE_NAME "embed-long.bin"

struct pixel { unsigned char r, g, b; };
struct fields { unsigned low : 3; int : 2; int wide : 9; _Bool flag : 1; };
union either { char small; int large; };

static const unsigned char bytes[] = {
#embed FILE_NAME prefix(1 +) suffix(* 0, 7)
};
static short rows[][2][3] = { [1][1] =
#embed FILE_NAME
};
static struct { char head; struct pixel pixels[30]; float tail[20]; } mixed = {
#embed FILE_NAME
};
static struct fields fields[] = {
#embed FILE_NAME
};
static _Bool truths[] = {
#embed FILE_NAME
};
static union either unions[] = {
#embed FILE_NAME
, [5].large = 0x100 };
static char overlapping[] = { [50] =
#embed FILE_NAME
, [0] =
#embed FILE_NAME
, [20] = 0, [120] = 0 };
static struct pixel repeated[3][40] = { [0] = {
#embed FILE_NAME
}, [0 ... 1][4] = { 1 } };

static int sum(int count, ...)
{
    va_list list;
    va_start(list, count);
    int total = 0;
    while (count--)
        total += va_arg(list, int);
    va_end(list);
    return total;
}

int main(int argc, char **)
{
    SHOW_BYTES(bytes);
    SHOW_BYTES(rows);
    SHOW_BYTES(mixed);
    SHOW_BYTES(fields);
    SHOW_BYTES(truths);
    SHOW_BYTES(unions);
    SHOW_BYTES(overlapping);
    SHOW_BYTES(repeated);
    int local[104] = { argc,
#embed FILE_NAME
    , [9] = argc };
    SHOW_BYTES(local);
    int total = sum(100,
#embed FILE_NAME
    );
    SHOW(total);
    int last = (
#embed FILE_NAME
    );
    SHOW(last);
}
