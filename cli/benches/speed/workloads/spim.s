# The loop, for SPIM and for Tandem alike.
        .data
buffer: .space 1024
        .text
main:   li    $t2, 2500000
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
        li    $v0, 10
        syscall
