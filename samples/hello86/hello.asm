; A CP/M-86 program in the small model: it greets the name on its command line.

                cpu 8086
                bits 16

BDOS            equ 224
PRINT_STRING    equ 9
COMMAND_TAIL    equ 80h                 ; in the base page: a count, and the text

                section .text
                global _start
_start:         push ds
                pop es
                cld
                mov si, COMMAND_TAIL
                cmp byte [si], 0
                jne .copy
                mov si, nobody
.copy:          lodsb
                cbw
                xchg ax, cx
                mov di, line
                rep movsb
                mov si, ending
                mov cx, ending_end - ending
                rep movsb
                mov dx, greeting
                call print
                mov dx, line
                call print
                retf

print:          mov cl, PRINT_STRING
                int BDOS
                ret

                section .data
greeting:       db "Hello,$"
nobody:         db 5, " 8086"
ending:         db "!", 13, 10, "$"
ending_end:

                section .bss
line:           resb 128 + ending_end - ending
