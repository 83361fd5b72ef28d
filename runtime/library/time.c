/* Wall-clock and processor time. */
#include "internal.h"
#include <time.h>

enum { CLOCK_REALTIME = 0, CLOCK_PROCESS_CPUTIME_ID = 2 };

static long microseconds(int clock) {
    struct { long seconds, nanoseconds; } now = {0};
    system_call(SYS_clock_gettime, clock, &now);
    return now.seconds * 1000000 + now.nanoseconds / 1000;
}

PUBLIC time_t time(time_t *result) {
    time_t now = microseconds(CLOCK_REALTIME) / 1000000;
    if (result) *result = now;
    return now;
}

PUBLIC clock_t clock(void) { return microseconds(CLOCK_PROCESS_CPUTIME_ID); }
PUBLIC double difftime(time_t end, time_t start) { return (double)end - (double)start; }
