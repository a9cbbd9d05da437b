# The loop, for llvm-mca.
loop:   lw   t3, 0(t1)
        add  t4, t4, t3
        sw   t4, 0(t1)
        addi t0, t0, 4
        andi t0, t0, 1020
        add  t1, s0, t0
        addi t2, t2, -1
        bne  t2, zero, loop
