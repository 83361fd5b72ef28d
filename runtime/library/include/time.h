/* The clocks of C17 7.27, without the calendar. */
#ifndef _TIME_H
#define _TIME_H

#define __need_size_t
#define __need_NULL
#include <stddef.h>

typedef long clock_t;
typedef long time_t;
#define CLOCKS_PER_SEC ((clock_t)1000000)

clock_t clock(void);
time_t time(time_t *);
double difftime(time_t, time_t);

#endif
