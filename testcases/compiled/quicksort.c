/* Sorts random keys, and prints the median. */

#include "tiny.h"

enum { KEYS = 1000 };

int keys[KEYS];

NOINLINE void quicksort(int *low, int *high) {
    if (low >= high)
        return;
    int pivot = low[(high - low) / 2];
    int *left = low, *right = high;
    while (left <= right) {
        while (*left < pivot)
            left++;
        while (*right > pivot)
            right--;
        if (left <= right) {
            int key = *left;
            *left++ = *right;
            *right-- = key;
        }
    }
    quicksort(low, right);
    quicksort(left, high);
}

int main(void) {
    for (int index = 0; index < KEYS; index++)
        keys[index] = next_random() & 0xffff;
    quicksort(keys, keys + KEYS - 1);
    print(keys[KEYS / 2]);
    return 0;
}
