; Euclid's algorithm, with HI and LO and EduMIPS64's call for printing.
; That simulator starts with forwarding off. Try `--set forwarding=yes`.
        .data
format: .asciiz "gcd(%d, %d) = %d\n"
block:  .word64 format
a:      .word64 1071
b:      .word64 462
gcd:    .space 8

        .code
        ld    r1, a(r0)
        ld    r2, b(r0)
again:  ddiv  r1, r2
        dadd  r1, r2, r0
        mfhi  r2                ; the remainder
        bnez  r2, again

        sd    r1, gcd(r0)
        daddi r14, r0, block
        syscall 5
        syscall 0
