# Adds up five numbers, and prints the sum.
# Try `--chart`, and then move the first addi of the loop up between the lw and the add.
.eqv COUNT 5

.macro print(%service)          # 1 prints the integer in $a0, 4 the string there, and 11 a character
        li   $v0, %service
        syscall
.end_macro

        .data
values: .word 3, 14, 15, 92, 65
text:   .asciiz "The sum is "

        .text
main:   la   $t0, values
        li   $t1, COUNT
        li   $t2, 0
loop:   lw   $t3, 0($t0)
        add  $t2, $t2, $t3
        addi $t1, $t1, -1
        addi $t0, $t0, 4
        bnez $t1, loop

        la   $a0, text
        print(4)
        move $a0, $t2
        print(1)
        li   $a0, '\n'
        print(11)
        li   $v0, 10            # exit
        syscall
