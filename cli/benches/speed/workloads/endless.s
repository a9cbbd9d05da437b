# A loop with a store and a call, for the debugger.
main:   move  $s0, $gp
        li    $t0, 0
again:  andi  $t1, $t0, 1020
        addu  $t1, $t1, $s0
        sw    $t0, ($t1)
        jal   count
        j     again
count:  addiu $t0, $t0, 1
        jr    $ra
