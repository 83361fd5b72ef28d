// An access to a bit-field touches no byte beyond its run, even at the edge of a mapping.
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

struct __attribute__((packed)) three { unsigned low : 3; int high : 21; };
struct __attribute__((packed)) nine { unsigned char low : 5; long long wide : 64; unsigned char high : 3; };
struct __attribute__((packed)) seventeen { unsigned char low : 7; __int128 wide : 125; };

int main(void) {
    long size = sysconf(_SC_PAGESIZE);
    char *page = (char *)mmap(0, 3 * size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + size;
    mprotect(page, size, PROT_READ | PROT_WRITE);
    char *end = page + size;

    struct three *three = (struct three *)end - 1;
    three->low = 5, three->high = -70000;
    printf("%d %d\n", three->low, three->high);

    struct nine *nine = (struct nine *)end - 1;
    nine->low = 31, nine->high = 2, nine->wide = -0x123456789abcdef0;
    printf("%d %llx %d\n", nine->low, (long long)nine->wide, nine->high);

    struct seventeen *seventeen = (struct seventeen *)end - 1;
    seventeen->low = 100, seventeen->wide = -((__int128)3 << 100) - 1;
    __int128 wide = seventeen->wide;
    printf("%d %llx %llx\n", seventeen->low, (long long)(wide >> 64), (long long)wide);

    struct __attribute__((packed)) { char neighbour; int field : 16; } *straddling = (void *)(page - 1);
    straddling->field = -2;
    printf("%d\n", straddling->field);
}
