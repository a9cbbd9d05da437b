# The loop, for Linux on MIPS, 100 times as long so that starting up does not count.
        .data
buffer: .space 1024
        .text
        .globl __start
__start:
        li    $t2, 250000000
        la    $s0, buffer
        move  $t1, $s0
loop:   lw    $t3, 0($t1)
        addu  $t4, $t4, $t3
        sw    $t4, 0($t1)
        addiu $t0, $t0, 4
        andi  $t0, $t0, 1020
        addu  $t1, $s0, $t0
        addiu $t2, $t2, -1
        bne   $t2, $zero, loop
        li    $a0, 0
        li    $v0, 4001
        syscall
