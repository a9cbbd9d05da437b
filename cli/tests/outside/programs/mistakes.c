/* Does the wrong thing that its argument names. */

#include <assert.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static char *volatile nothing;
static volatile int zero;

static void handle(int signal) {
    zero = signal;
}

static void *work(void *argument) {
    return argument;
}

int main(int count, char **arguments) {
    pthread_t thread;
    switch (arguments[1][0]) {
    case 'n':
        return *nothing;
    case 'l':
        return strlen(nothing) + 1;
    case 'd':
        return count / zero;
    case 'a':
        assert(count == 0);
        break;
    case 't':
        return pthread_create(&thread, NULL, work, NULL);
    case 's':
        signal(SIGUSR1, handle);
        return raise(SIGUSR1) + 1;
    case 'm':
        for (count = 0; (nothing = malloc(1 << 20)); count++)
            *nothing = 1;
        return count;
    }
    return 0;
}
