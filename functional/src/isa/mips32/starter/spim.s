# Prints the mean of four floats. SPIM and MARS print a float differently, so run it with `--dialect spim`.
# Try `--chart`, and then move the first addiu of the loop up between the lwc1 and the add.s.
        COUNT = 4

        .data
values: .float 1.5, 2.25, 3.0, 4.75
ending: .asciiz "\n"

        .text
        .globl main
main:   la    $t0, values
        li    $t1, COUNT
        li.s  $f2, 0.0
loop:   lwc1  $f4, 0($t0)
        add.s $f2, $f2, $f4
        addiu $t1, $t1, -1
        addiu $t0, $t0, 4
        bnez  $t1, loop

        li.s  $f4, 4.0
        div.s $f12, $f2, $f4
        li    $v0, 2            # print the float in $f12
        syscall
        la    $a0, ending
        li    $v0, 4            # print the string at $a0
        syscall
        jr    $ra               # returning from main ends the run
