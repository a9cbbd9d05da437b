; Works out 2x^3 - 6x^2 + 2x - 1 at x = 3 by Horner's rule, and prints it on WinMIPS64's terminal.
; Each sum waits for its product, and each product for the sum before it.
        .data
terms:   .double -1, 2, -6, 2
x:       .double 3
control: .word32 0x10000
data:    .word32 0x10008

        .text
        l.d   f1, x(r0)
        daddi r1, r0, 32
next:   daddi r1, r1, -8
        l.d   f3, terms(r1)
        mul.d f2, f2, f1
        add.d f2, f2, f3
        bnez  r1, next

        lwu   r2, data(r0)
        s.d   f2, (r2)
        lwu   r2, control(r0)
        daddi r3, r0, 3
        sd    r3, (r2)
        halt
