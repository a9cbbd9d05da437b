; Adds up five numbers, and prints the sum with EduMIPS64's call 5.
; Try `--set forwarding=yes`, or move the first daddi of the loop up between the ld and the dadd.
        .data
values: .word64 3, 14, 15, 92, 65
format: .asciiz "The sum is %d\n"
block:  .word64 format          ; the call finds its format here,
sum:    .space 8                ; and then a value for the %d

        .code
        daddi r2, r0, 40        ; five values of 8 bytes
loop:   ld    r3, values(r1)
        dadd  r4, r4, r3
        daddi r1, r1, 8
        bne   r1, r2, loop

        sd    r4, sum(r0)
        daddi r14, r0, block
        syscall 5
        syscall 0
