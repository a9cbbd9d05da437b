# The towers of Hanoi: recursion, a stack, and macros from an included file.
# n discs take 2^n - 1 moves.
.include "print.s"
.eqv DISCS 3
.eqv FROM  $s1
.eqv TO    $s2

# Moves $s0 discs from the peg FROM to the peg TO, and counts the moves in $s3.
# The pegs are 1, 2 and 3, so the spare one is 6 less the other two.
hanoi:  beqz  $s0, done
        addiu $sp, $sp, -12
        sw    $ra, 0($sp)
        sw    FROM, 4($sp)
        sw    TO, 8($sp)
        addi  $s0, $s0, -1

        add   $t0, FROM, TO
        sub   TO, $s4, $t0
        jal   hanoi             # The smaller discs go to the spare peg,
        lw    TO, 8($sp)

        print_integer(FROM)     # the largest goes to its place,
        print_text(" to ")
        print_integer(TO)
        print_text("\n")
        addi  $s3, $s3, 1

        add   $t0, FROM, TO
        sub   FROM, $s4, $t0
        jal   hanoi             # and the others follow it.
        lw    FROM, 4($sp)

        addi  $s0, $s0, 1
        lw    $ra, 0($sp)
        addiu $sp, $sp, 12
done:   jr    $ra

main:   li    $s0, DISCS
        li    FROM, 1
        li    TO, 3
        li    $s4, 6
        jal   hanoi
        li    $v0, 10
        syscall
