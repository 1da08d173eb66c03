;	The stand-alone disk writer. It runs on a machine with no operating
;	system, and moves a whole diskette to or from the console's serial port
;	by XMODEM, a track at a time. DRIVER is the target's own disk driver.

	MACLIB	CONSOLE
	MACLIB	DRIVER
	MACLIB	DIALOGUE
	MACLIB	TRACKIO
	MACLIB	XMODEM

ORIGIN	EQU	0100H		; -D ORIGIN moves it
PADDING	EQU	1AH		; fills the last block

	ORG	ORIGIN
START:	DI
	LXI	SP,STACK
	SERIAL$INIT CON
	XRA	A
	STA	UNIT
	LXI	H,TITLE$TEXT
	CALL	SAY

MENU:	LXI	SP,STACK
	LXI	H,MENU$TEXT
	CALL	SAY$DRIVE
	LXI	H,CHOICE$TEXT
	CALL	PRINT
	CALL	GET$KEY
	CPI	'W'
	JZ	WRITE$DISKETTE
	CPI	'R'
	JZ	READ$DISKETTE
	CPI	'D'
	JNZ	MENU
	LXI	H,UNIT
	INR	M
	MOV	A,M
	CPI	DRIVES
	JC	MENU
	MVI	M,0
	JMP	MENU

; Nothing is written until a whole track has arrived. The block that ends a
; track is not acknowledged until the track is written and verified.
WRITE$DISKETTE:
	MOV	C,A
	CALL	PUT$CHAR
	LXI	H,OVERWRITE$TEXT
	CALL	SAY$DRIVE
	CALL	ASK$YES$OR$NO
	JNZ	MENU
	LXI	H,SEND$TEXT
	CALL	BEGIN$TRANSFER
	CALL	START$RECEIVING
RECEIVE$TRACK:
	LXI	H,TRACK$BUFFER
	LXI	D,TRACK$BYTES
RECEIVE$BYTE:
	CALL	GET$IMAGE$BYTE
	MOV	M,A
	INX	H
	DCX	D
	MOV	A,D
	ORA	E
	JNZ	RECEIVE$BYTE
	CALL	FORMAT$TRACK
	CZ	WRITE$TRACK
	JNZ	DISK$FAILED
	CALL	NEXT$TRACK
	JC	RECEIVE$TRACK
	CALL	RECEIVE$BLOCK	; what is left of the last block is padding
	LXI	H,TOO$LONG$TEXT
	JNC	GIVE$UP
	CALL	ACCEPT$END
	JMP	SUCCEEDED

READ$DISKETTE:
	MOV	C,A
	CALL	PUT$CHAR
	LXI	H,RECEIVE$TEXT
	CALL	BEGIN$TRANSFER
	CALL	START$SENDING
SEND$TRACK:
	CALL	READ$TRACK
	JNZ	DISK$FAILED
	LXI	H,TRACK$BUFFER
	LXI	D,TRACK$BYTES
SEND$BYTE:
	MOV	A,M
	CALL	PUT$IMAGE$BYTE
	INX	H
	DCX	D
	MOV	A,D
	ORA	E
	JNZ	SEND$BYTE
	CALL	NEXT$TRACK
	JC	SEND$TRACK
PAD$BLOCK:
	LDA	BLOCK$USED
	ORA	A
	JZ	ALL$SENT
	MVI	A,PADDING
	CALL	PUT$IMAGE$BYTE
	JMP	PAD$BLOCK
ALL$SENT:
	CALL	SEND$END
SUCCEEDED:
	LXI	H,DONE$TEXT
TRANSFER$FAILED:
	LXI	SP,STACK
	CALL	SAY
	JMP	MENU

DISK$FAILED:
	CALL	CANCEL$TRANSFER
	CALL	REPORT$FAULT
	JMP	MENU

; Prints the line at HL, and starts at track 0 with no block in hand.
BEGIN$TRANSFER:
	CALL	SAY
	LXI	H,0
	SHLD	BLOCK$USED
	SHLD	BLOCK$LENGTH
	XRA	A
	STA	TRACK
	JMP	DISK$INIT

; Moves on a track. Returns carry unless that was the last. Changes A and HL.
NEXT$TRACK:
	LXI	H,TRACK
	INR	M
	MOV	A,M
	CPI	DPBCYLS
	RET

; Returns the image's next byte in A. A track need not end with a block: an
; Altair's has 4,384 bytes. Keeps DE and HL.
GET$IMAGE$BYTE:
	PUSH	H
	LHLD	BLOCK$LENGTH
	MOV	A,H
	ORA	L
	CZ	REFILL$BLOCK
	DCX	H
	SHLD	BLOCK$LENGTH
	LHLD	BLOCK$NEXT
	MOV	A,M
	INX	H
	SHLD	BLOCK$NEXT
	POP	H
	RET

; Receives a block, and returns its length in HL. Keeps DE.
REFILL$BLOCK:
	PUSH	D
	CALL	RECEIVE$BLOCK
	LXI	H,TOO$SHORT$TEXT
	JC	GIVE$UP
	POP	D
	LXI	H,BLOCK
	SHLD	BLOCK$NEXT
	MOV	H,B
	MOV	L,C
	RET

; Adds A to the block, and sends that when it is full. Keeps DE and HL.
PUT$IMAGE$BYTE:
	PUSH	H
	PUSH	D
	LHLD	BLOCK$USED
	LXI	D,BLOCK
	DAD	D
	MOV	M,A
	LXI	H,BLOCK$USED
	MOV	A,M
	INR	A
	ANI	SHORT$BLOCK-1
	MOV	M,A
	CZ	SEND$BLOCK
	POP	D
	POP	H
	RET

	SERIAL$PORT CON
PUT$CHAR EQU	CON$PUT
GET$CHAR EQU	CON$GET
	DIALOGUE
	XMODEM$LINE
	XMODEM$RECEIVER
	XMODEM$SENDER
	TRACK$ROUTINES
	DISK$DRIVER
	DISK$TOOLS

; What is printed during a transfer has no capital C, which would start a sender.
TITLE$TEXT:	DB	'cpmforge disk writer. D changes the drive.',0
MENU$TEXT:	DB	'Write or Read the diskette in drive ',0
CHOICE$TEXT:	DB	' (W/R)? ',0
OVERWRITE$TEXT:	DB	'Overwrite everything on the diskette in drive ',0
SEND$TEXT:	DB	'Send the image by XMODEM now.',CR,LF,0
RECEIVE$TEXT:	DB	'Receive the image by XMODEM now.',CR,LF,0
TOO$SHORT$TEXT:	DB	'The image is too short for this diskette.',0
TOO$LONG$TEXT:	DB	'The image is too long for this diskette.',0
DONE$TEXT:	DB	'Done.',0

BLOCK$LENGTH:	DS	2	; bytes not yet taken from the block received,
BLOCK$NEXT:	DS	2	; and the first of them
BLOCK$USED:	DS	2	; bytes in the block to be sent
	DISK$STORAGE
	XMODEM$STORAGE
	TRACK$STORAGE
		DS	64
STACK:
	END	START
