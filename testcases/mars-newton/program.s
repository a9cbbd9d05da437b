# Reads a number, and prints its square root after six steps of Newton's method.
# Each step waits 23 cycles for its division. Try `--set fp-divider-cycles=10`.
        .data
prompt: .asciiz "Number: "
half:   .double 0.5

        .text
main:   la    $a0, prompt
        li    $v0, 4
        syscall
        li    $v0, 7            # reads a double into $f0
        syscall

        l.d   $f2, half
        mov.d $f12, $f0
        li    $t0, 6
step:   div.d $f4, $f0, $f12
        add.d $f4, $f4, $f12
        mul.d $f12, $f4, $f2
        addi  $t0, $t0, -1
        bgtz  $t0, step

        li    $v0, 3            # prints the double in $f12
        syscall
        li    $a0, '\n'
        li    $v0, 11
        syscall
