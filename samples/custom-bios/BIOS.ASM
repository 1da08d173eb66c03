;	A small BIOS to start your own from: an IMSAI 8080 with two 8-inch
;	drives on an FIF, and a terminal on channel A of an SIO-2.
;
;		mkcpm --target imsai --mem 48 --bios BIOS.ASM

	MACLIB	DISKDEF

MSIZE	EQU	20		; mkcpm puts the size of --mem in its place
BIOS	EQU	MSIZE*1024-600H
CCP	EQU	BIOS-1600H
BDOS	EQU	CCP+806H

IOBYTE	EQU	3
CURRENT	EQU	4		; user x 16 + drive
DRIVES	EQU	2
SECTORS	EQU	26
ATTEMPTS EQU	5

DATA	EQU	02H		; the terminal's 8251
CONTROL	EQU	03H
RESET	EQU	40H
MODE	EQU	0CEH		; 8 bits, 2 stop bits, clock / 16
COMMAND	EQU	37H		; send and receive
CAN$SEND EQU	01H
HAS$KEY	EQU	02H

FIF	EQU	0FDH
POINT	EQU	10H		; byte command: the request's address follows
DO$WRITE EQU	10H		; in a request, beside the drive's bit
DO$READ	EQU	20H
DONE	EQU	01H

CR	EQU	0DH
LF	EQU	0AH
CTRL$Z	EQU	1AH

	ORG	BIOS
	JMP	BOOT
WARM:	JMP	WBOOT
	JMP	CONST
	JMP	CONIN
	JMP	CONOUT
	JMP	DISCARD		; LIST
	JMP	DISCARD		; PUNCH
	JMP	READER
	JMP	HOME
	JMP	SELDSK
	JMP	SETTRK
	JMP	SETSEC
	JMP	SETDMA
	JMP	READ
	JMP	WRITE
	JMP	LISTST
	JMP	SECTRAN

;	The loader has read the whole system, and comes here.
BOOT:	LXI	SP,100H
	IRP	BYTE,<MODE,RESET,MODE,COMMAND> ; the first MODE makes it ready for RESET
	MVI	A,BYTE
	OUT	CONTROL
	ENDM
	LXI	H,0
	SHLD	IOBYTE		; and CURRENT
	LXI	H,SIGNON
GREET:	MOV	C,M
	CALL	CONOUT
	INX	H
	MOV	A,M
	ORA	A
	JNZ	GREET
	LXI	D,CCP		; this entry runs an --autorun command
	JMP	ENTER

SIGNON:	DB	CR,LF,MSIZE/10+'0',MSIZE MOD 10+'0','K CP/M on my own BIOS',CR,LF,0

;	Reads the CCP and BDOS again, from sector 2 of track 0 on.
WBOOT:	LXI	SP,100H
	MVI	C,0
	CALL	SELDSK
	LXI	H,200H		; track 0 in L, sector 2 in H
	SHLD	TRACK
	LXI	H,CCP
RELOAD:	SHLD	DMA
	CALL	READ
	ORA	A
	JNZ	WBOOT
	LHLD	TRACK
	INR	H
	MOV	A,H
	CPI	SECTORS+1
	JC	SAME$TRACK
	LXI	H,101H
SAME$TRACK:
	SHLD	TRACK
	LHLD	DMA
	LXI	D,128
	DAD	D
	MOV	A,H
	CPI	HIGH BIOS
	JNZ	RELOAD
	LXI	D,CCP+3		; this entry does not

;	Sets page zero, and starts the CCP at DE.
ENTER:	MVI	A,JMP
	STA	0
	STA	5
	LXI	H,WARM
	SHLD	1
	LXI	H,BDOS
	SHLD	6
	LXI	H,80H
	SHLD	DMA
	LDA	CURRENT
	MOV	C,A
	ANI	0FH
	CPI	DRIVES
	XCHG
	JC	START
	MVI	C,0		; the last command named a drive that is not there
START:	PCHL

CONST:	IN	CONTROL
	ANI	HAS$KEY
	RZ
LISTST:	MVI	A,0FFH
DISCARD:
	RET

CONIN:	CALL	CONST
	JZ	CONIN
	IN	DATA
	ANI	7FH
	RET

CONOUT:	IN	CONTROL
	ANI	CAN$SEND
	JZ	CONOUT
	MOV	A,C
	OUT	DATA
	RET

READER:	MVI	A,CTRL$Z
	RET

;	C = drive. Returns its header in HL, or 0 if there is no such drive.
SELDSK:	LXI	H,0
	MOV	A,C
	CPI	DRIVES
	RNC
	INR	A		; drives 0 and 1 have the bits 1 and 2
	STA	DRIVE
	LXI	H,DPE0
	DCR	A
	RZ
	LXI	H,DPE1
	RET

HOME:	MVI	C,0
SETTRK:	LXI	H,TRACK
	MOV	M,C
	RET

SETSEC:	LXI	H,SECTOR
	MOV	M,C
	RET

SETDMA:	MOV	H,B
	MOV	L,C
	SHLD	DMA
	RET

;	BC = record, DE = the skew table. Returns the sector in HL.
SECTRAN:
	XCHG
	DAD	B
	MOV	L,M
	MOV	H,B
	RET

;	Both return 0 in A, or 1 after an error that trying again does not cure.
WRITE:	MVI	A,DO$WRITE
	JMP	TRANSFER
READ:	MVI	A,DO$READ
TRANSFER:
	LXI	H,DRIVE
	ORA	M
	STA	REQUEST
	IRP	BYTE,<POINT,<LOW REQUEST>,<HIGH REQUEST>>
	MVI	A,BYTE
	OUT	FIF
	ENDM
	LXI	H,STATUS
	MVI	C,ATTEMPTS
ATTEMPT:
	XRA	A
	MOV	M,A
	OUT	FIF		; 0 starts the request
WAIT:	ORA	M
	JZ	WAIT
	SUI	DONE
	RZ
	DCR	C
	JNZ	ATTEMPT
	MVI	A,1
	RET

DRIVE:	DB	1
REQUEST: DB	0		; the FIF reads these seven bytes by DMA
STATUS:	DB	0,0
TRACK:	DB	0
SECTOR:	DB	0
DMA:	DW	0

;		drive, first and last sector, skew, block size, blocks,
;		directory entries, checked entries, reserved tracks
	DISKS	DRIVES
	DISKDEF	0,1,SECTORS,6,1024,243,64,64,2
	DISKDEF	1,0
	ENDEF
	END
