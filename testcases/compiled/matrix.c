/* Adds up one matrix twice. Both ways take the same instructions, but not the same time. */

#include "tiny.h"

enum { SIZE = 256 };

unsigned matrix[SIZE][SIZE];

NOINLINE void fill(void) {
    for (int row = 0; row < SIZE; row++)
        for (int column = 0; column < SIZE; column++)
            matrix[row][column] = row + column;
}

/* Eight neighbours in a row share a block of the cache. */
NOINLINE unsigned sum_by_rows(void) {
    unsigned sum = 0;
    for (int row = 0; row < SIZE; row++)
        for (int column = 0; column < SIZE; column++)
            sum += matrix[row][column];
    return sum;
}

/* Those in a column are 1 KiB apart, so they all fall into four of the cache's sets. */
NOINLINE unsigned sum_by_columns(void) {
    unsigned sum = 0;
    for (int column = 0; column < SIZE; column++)
        for (int row = 0; row < SIZE; row++)
            sum += matrix[row][column];
    return sum;
}

int main(void) {
    fill();
    print(sum_by_rows());
    print(sum_by_columns());
    return 0;
}
