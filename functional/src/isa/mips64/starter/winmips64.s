; Adds up five doubles, and prints the sum on WinMIPS64's terminal.
; Try `--set forwarding=no`, or move the first daddi up between the l.d and the add.d.
        .data
values:  .double 1.5, 2.25, 3, 4.5, 5.75
control: .word32 0x10000        ; a store to this address is a command to the terminal
data:    .word32 0x10008        ; and this one holds what it prints

        .text
        daddi r2, r0, 40        ; five values of 8 bytes
loop:   l.d   f1, values(r1)
        add.d f2, f2, f1
        daddi r1, r1, 8
        bne   r1, r2, loop

        lwu   r3, control(r0)
        lwu   r4, data(r0)
        s.d   f2, (r4)
        daddi r5, r0, 3         ; command 3 prints a double
        sd    r5, (r3)
        halt
