/* What these examples need of a C library. Built with -ffreestanding they have none, and are only a few kilobytes. */

#define NOINLINE __attribute__((noinline))

int main(void);

#if __STDC_HOSTED__
#include <stdio.h>

static void print(unsigned number) {
    printf("%u\n", number);
}
#else
enum { EXIT = 4001, WRITE = 4004 };

static void system_call(long number, long first, long second, long third) {
    register long v0 __asm__("$2") = number;
    register long a0 __asm__("$4") = first;
    register long a1 __asm__("$5") = second;
    register long a2 __asm__("$6") = third;
    __asm__ volatile("syscall"
                     : "+r"(v0)
                     : "r"(a0), "r"(a1), "r"(a2)
                     : "$1", "$3", "$7", "$8", "$9", "$10", "$11", "$12", "$13", "$14", "$15", "$24", "$25", "hi", "lo",
                       "memory");
}

static NOINLINE void print(unsigned number) {
    char text[11];
    char *first = text + sizeof text;
    *--first = '\n';
    do {
        *--first = '0' + number % 10;
        number /= 10;
    } while (number > 0);
    system_call(WRITE, 1, (long)first, text + sizeof text - first);
}

/* Linux starts a program here. */
void __start(void) {
    system_call(EXIT, main(), 0, 0);
}
#endif

/* Marsaglia's xorshift, which needs no multiplier. */
static inline unsigned next_random(void) {
    static unsigned state = 2463534242;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state;
}
