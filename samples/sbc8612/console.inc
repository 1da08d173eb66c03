; The 8251 of the iSBC 86/12, which the boot ROM has set up.

CONSOLE_DATA    equ 0D8h
CONSOLE_STATUS  equ 0DAh
CAN_SEND        equ 01h
HAS_RECEIVED    equ 02h

; Prints the text at DS:SI, up to a zero.  Changes AX and SI.
print:          lodsb
                test al, al
                jz .done
                call put_char
                jmp print
.done:          ret

; Prints AL.  Changes AH.
put_char:       mov ah, al
.wait:          in al, CONSOLE_STATUS
                test al, CAN_SEND
                jz .wait
                mov al, ah
                out CONSOLE_DATA, al
                ret

; Waits for a key, and returns it in AL.
get_char:       in al, CONSOLE_STATUS
                test al, HAS_RECEIVED
                jz get_char
                in al, CONSOLE_DATA
                ret
