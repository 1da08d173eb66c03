; A cold start loader for the iSBC 86/12 with the iSBC 204.  It finds CPM.SYS
; in the directory, loads it at the paragraph that its header names, and
; enters it at offset 2500H, as CP/M-86 expects.

                cpu 8086
                org 0

SYSTEM_ENTRY    equ 2500h
RECORD          equ 128
SECTORS         equ 26
RESERVED_TRACKS equ 2
BLOCK_RECORDS   equ 8
DIRECTORY       equ 16                  ; records, from record 0
EXTENT_RECORDS  equ 128

FDC_COMMAND     equ 0A0h                ; and status
FDC_PARAMETER   equ 0A1h                ; and result
DMA_ADDRESS     equ 0A4h
DMA_COUNT       equ 0A5h
DMA_MODE        equ 0A8h
DMA_SEGMENT     equ 0AAh
BUSY            equ 80h
PARAMETER_FULL  equ 20h
READ_DRIVE_0    equ 52h

start:          mov ax, cs
                mov ds, ax
                mov es, ax
                mov ss, ax
                mov sp, stack_top
                cld
                mov si, sign_on
                call print

.extent:        call find_extent
                jnc .found
                mov si, no_system
                cmp byte [wanted_extent], 0
                je fail
.enter:         jmp far [system]
.found:         call load_extent
                inc byte [wanted_extent]
                cmp byte [entry_records], EXTENT_RECORDS
                je .extent
                jmp .enter

; Copies the directory entry for the wanted extent to `entry`.  Sets the carry
; if there is none.
find_extent:    xor bp, bp
.record:        mov ax, bp
                call read_to_buffer
                mov bx, buffer
.entry:         mov si, bx
                mov di, wanted
                mov cx, wanted_end - wanted
.byte:          lodsb
                and al, 7Fh             ; the top bits are attributes
                scasb
                loope .byte
                je .found
                add bx, 32
                cmp bx, buffer + RECORD
                jb .entry
                inc bp
                cmp bp, DIRECTORY
                jb .record
                stc
                ret
.found:         mov si, bx
                mov di, entry
                mov cx, 32
                rep movsb
                ret

; Loads the records of `entry`.  The file's first record is its header.
load_extent:    xor bp, bp
.record:        mov ax, bp
                cmp al, [entry_records]
                jae .done
                mov cl, BLOCK_RECORDS
                div cl                  ; AL = block of the entry, AH = record in it
                mov dl, ah
                mov bx, entry_blocks
                xlatb
                mul cl
                add al, dl
                cmp word [next_paragraph], 0
                je .header
                mov bx, [next_paragraph]
                xor di, di
                call read_record
                add word [next_paragraph], RECORD / 16
                jmp .next
.header:        call read_to_buffer
                mov ax, [buffer + 3]
                mov [next_paragraph], ax
                mov [system + 2], ax
.next:          inc bp
                jmp .record
.done:          ret

read_to_buffer: mov bx, cs
                mov di, buffer

; Reads record AX of the file area to BX:DI.  Changes AX, BX, CX and DX.
read_record:    mov cl, SECTORS
                div cl
                mov dx, ax              ; DL = track, DH = logical sector
                mov al, 44h             ; channel 2, stopping at the count
                out DMA_MODE, al
%macro out_word 2
                mov ax, %2
                out %1, al
                mov al, ah
                out %1, al
%endmacro
                out_word DMA_ADDRESS, di
                out_word DMA_COUNT, 4000h + RECORD - 1
                out_word DMA_SEGMENT, bx
                mov al, READ_DRIVE_0
                out FDC_COMMAND, al
                mov al, dl
                add al, RESERVED_TRACKS
                call parameter
                mov al, dh
                mov bx, skew
                xlatb
                call parameter
.wait:          in al, FDC_COMMAND
                test al, BUSY
                jnz .wait
                in al, FDC_PARAMETER
                mov si, disk_error
                test al, al
                jnz fail
                ret

; Gives the 8271 the parameter in AL.
parameter:      mov ah, al
.wait:          in al, FDC_COMMAND
                test al, PARAMETER_FULL
                jnz .wait
                mov al, ah
                out FDC_PARAMETER, al
                ret

fail:           call print
.stop:          hlt
                jmp .stop

%include "console.inc"

sign_on:        db "Loading CPM.SYS", 13, 10, 0
no_system:      db "There is no CPM.SYS", 13, 10, 0
disk_error:     db "Disk error", 13, 10, 0
skew:           db 1, 7, 13, 19, 25, 5, 11, 17, 23, 3, 9, 15, 21
                db 2, 8, 14, 20, 26, 6, 12, 18, 24, 4, 10, 16, 22
wanted:         db 0, "CPM     SYS"
wanted_extent:  db 0
wanted_end:
system:         dw SYSTEM_ENTRY, 0
next_paragraph: dw 0

                absolute $
entry:          resb 15
entry_records:  resb 1
entry_blocks:   resb 16
buffer:         resb RECORD
                resw 32
stack_top:
