# Macros for printing.

.macro print_integer(%register)
        move $a0, %register
        li   $v0, 1
        syscall
.end_macro

.macro print_text(%text)
        .data
text:   .asciiz %text
        .text
        la   $a0, text
        li   $v0, 4
        syscall
.end_macro
