/* Counts the primes under 5,000, by the sieve of Eratosthenes. */

#include "tiny.h"

enum { LIMIT = 5000 };

char is_composite[LIMIT];

int main(void) {
    unsigned primes = 0;
    for (int number = 2; number < LIMIT; number++) {
        if (is_composite[number])
            continue;
        primes++;
        for (int multiple = number + number; multiple < LIMIT; multiple += number)
            is_composite[multiple] = 1;
    }
    print(primes);
    return 0;
}
