// Calls that never return, for the debugger. The library has a static variable called `map` too.
#include <csetjmp>

std::jmp_buf way_out;
int map = 14;
double ratio = 1.5;
char name[] = "Ann";
unsigned short sizes[] = {1, 65535};
long long big = 1LL << 40;

void dive(int depth, bool throws) {
    if (depth == 0 && throws)
        throw 1;
    if (depth == 0)
        std::longjmp(way_out, 1);
    dive(depth - 1, throws);
    map = 0;
}

int main() {
    try {
        dive(3, true);
    } catch (int) {
        map += 1;
    }
    if (setjmp(way_out) == 0)
        dive(3, false);
    return *(volatile int *)0;
}
