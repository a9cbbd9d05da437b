/* Much of the C library. It prints nothing that depends on the computer, and takes a folder to work in. */

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static __thread int per_thread = 7;
static jmp_buf escape;

static int rising(const void *one, const void *other) {
    return *(const int *)one - *(const int *)other;
}

static void numbers(void) {
    static const int modes[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    volatile double three = 3, zero = 0, tiny = 1e-308;
    for (int index = 0; index < 4; index++) {
        fesetround(modes[index]);
        feclearexcept(FE_ALL_EXCEPT);
        printf("%a %a %a %ld", -1 / three, sqrt(three), tiny / three, lrint(three / 2));
        printf(" %x\n", fetestexcept(FE_ALL_EXCEPT));
    }
    fesetround(FE_TONEAREST);
    printf("%g %g %.17g %.17g %lld\n", 1 / zero, zero / zero, sin(three), pow(three, 0.1), (long long)exp(three * 9));
}

static void memory(void) {
    int *keys = NULL;
    for (int count = 1; count <= 1 << 20; count *= 4) {
        keys = realloc(keys, count * sizeof *keys);
        keys[count - 1] = count;
    }
    printf("%d %d\n", keys[15], keys[65535]);
    for (int index = 0; index < 999; index++)
        keys[index] = rand() % 1000;
    qsort(keys, 999, sizeof *keys, rising);
    printf("%d\n", keys[499]);
    free(keys);
}

static void files(void) {
    char line[32];
    struct stat status;
    mkdir("sub", 0777);
    FILE *file = fopen("sub/first", "w+");
    fputs("one\ntwo\nthree\n", file);
    fseek(file, -6, SEEK_END);
    printf("%s", fgets(line, sizeof line, file));
    fclose(file);
    rename("sub/first", "sub/second");
    printf("%d ", stat("sub/first", &status) < 0 && errno == ENOENT);
    stat("sub/second", &status);
    printf("%d %ld\n", S_ISREG(status.st_mode), (long)status.st_size);

    int number = open("sub/second", O_RDWR);
    pwrite(number, "TWO", 3, 4);
    ftruncate(number, 8);
    printf("%s", (char *)mmap(NULL, 8, PROT_READ, MAP_PRIVATE, number, 0));
    fcntl(number, F_SETFL, O_APPEND);
    write(number, "end", 3);
    printf("%ld ", (long)lseek(number, 0, SEEK_END));
    struct flock lock = {.l_type = F_WRLCK};
    fcntl(number, F_GETLK, &lock);
    printf("%d ", lock.l_type == F_UNLCK);
    close(number);
    truncate("sub/second", 5);
    stat("sub/second", &status);
    printf("%ld %d\n", (long)status.st_size, realpath("missing/file", NULL) == NULL);

    char *start = getcwd(NULL, 0);
    number = open(".", O_RDONLY);
    for (int turn = 0; turn < 1000; turn++)
        chdir("sub"), chdir("..");
    printf("%d ", strcmp(start, getcwd(NULL, 0)));
    chdir("sub"), fchdir(number);
    printf("%d\n", strcmp(start, getcwd(NULL, 0)));

    struct dirent **entries;
    for (int count = scandir("sub", &entries, NULL, alphasort); count > 0; count--)
        puts(entries[count - 1]->d_name);
    printf("%d ", rmdir("sub") < 0 && errno == ENOTEMPTY);
    printf("%d ", unlink("sub/second"));
    printf("%d\n", rmdir("sub"));
}

int main(int count, char **arguments) {
    int first, second;
    if (count != 2 || chdir(arguments[1]) < 0 || scanf("%d %d", &first, &second) != 2)
        return 1;
    printf("%d %s\n", first * second + per_thread++, getenv("WORD"));
    if (setjmp(escape) == 0)
        longjmp(escape, 1);
    clock_t before = clock();
    usleep(300000);
    printf("%d\n", clock() - before < CLOCKS_PER_SEC / 5);
    numbers();
    memory();
    files();
    return 42;
}
