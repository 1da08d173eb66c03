; Stands where CP/M-86 would: it signs on, and echoes what is typed.

                cpu 8086
                org 2500h               ; where a loader enters the system

start:          mov ax, cs
                mov ds, ax
                mov ss, ax
                mov sp, start
                mov si, sign_on
                call print
.echo:          call get_char
                call put_char
                jmp .echo

%include "console.inc"

sign_on:        db "Hello from the iSBC 86/12", 13, 10, ">", 0
