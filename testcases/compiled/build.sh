#!/bin/sh
# Builds each program here, with Debian's gcc-mipsel-linux-gnu.
set -eu
cd "$(dirname "$0")"
for source in *.c; do
    mipsel-linux-gnu-gcc -O2 -g -static -ffreestanding -nostdlib -fno-pic -mno-abicalls -G0 \
        -ffile-prefix-map="$PWD"=. -Wall -Wextra -Werror "$source" -o "${source%.c}.elf"
done
