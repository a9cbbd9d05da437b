/* A discrete-event simulation: each event that happens sets off a later one. It prints the time of the last. */

#include "tiny.h"

enum { PENDING = 16, EVENTS = 1000 };

struct event {
    unsigned time;
    struct event *next;
};

struct event events[PENDING];
/* By rising time. */
struct event *agenda;

NOINLINE void schedule(struct event *event, unsigned time) {
    struct event **link = &agenda;
    while (*link && (*link)->time <= time)
        link = &(*link)->next;
    event->time = time;
    event->next = *link;
    *link = event;
}

int main(void) {
    unsigned now = 0;
    for (int index = 0; index < PENDING; index++)
        schedule(&events[index], next_random() & 0xff);
    for (int count = 0; count < EVENTS; count++) {
        struct event *first = agenda;
        agenda = first->next;
        now = first->time;
        schedule(first, now + (next_random() & 0xff));
    }
    print(now);
    return 0;
}
