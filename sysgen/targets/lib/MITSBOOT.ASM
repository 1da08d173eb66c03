;	Loader for the Altair's floppy disks. The boot ROM reads it from sectors
;	0 and 2 to 0000H, and leaves the head on track 0 and the drive off.
;	It reads the system to CCP and starts the BIOS. After an error it starts
;	again, as a diskette that was badly seated may yet read.

	MACLIB	MITS

RECORDS		EQU	SYSLEN/128

	ORG	0
	DI
START:	LXI	SP,STACK
	XRA	A
	OUT	MITS$SELECT
	IN	MITS$STATUS
	ANI	MITS$READY
	JNZ	START
	MVI	A,MITS$LOAD
FIND$TRACK$0:
	CALL	MOVE$HEAD
	IN	MITS$STATUS
	ANI	MITS$TRACK$0
	MVI	A,MITS$STEP$OUT
	JNZ	FIND$TRACK$0
	MVI	C,-SYSSECTOR AND 0FFH

; C = the record of the system that sector 0 of this track would hold. The
; even sectors come first, to leave time for checking each.
NEXT$TRACK:
	MVI	B,0
NEXT$SECTOR:
	MOV	A,C
	ADD	B
	CPI	RECORDS
	CC	LOAD$RECORD
	INR	B
	INR	B
	MOV	A,B
	CPI	DPBSECS
	JC	NEXT$SECTOR
	MVI	B,1
	JZ	NEXT$SECTOR
	MOV	A,C
	ADI	DPBSECS
	MOV	C,A
	CPI	RECORDS
	JNC	BIOS
	MVI	A,MITS$STEP$IN
	CALL	MOVE$HEAD
	JMP	NEXT$TRACK

; Reads sector B, and copies it to record A of the system. Keeps BC.
LOAD$RECORD:
	PUSH	B
	ORA	A
	RAR
	MOV	D,A
	MVI	A,0
	RAR
	MOV	E,A
	LXI	H,CCP
	DAD	D
	XCHG			; DE = the record's address
	LXI	H,FRAME
	MVI	C,(SYSTEM$SUM+2)/2
FIND$SECTOR:
	IN	MITS$POSITION
	RAR
	JC	FIND$SECTOR
	ANI	1FH
	CMP	B
	JNZ	FIND$SECTOR
READ$PAIR:
	REPT	2		; 107 cycles for two bytes, of 128
	LOCAL	AWAITED
AWAITED:
	IN	MITS$STATUS
	ORA	A
	JM	AWAITED
	IN	MITS$DATA
	MOV	M,A
	INX	H
	ENDM
	DCR	C
	JNZ	READ$PAIR
	LXI	H,FRAME+SYSTEM$DATA
	MVI	B,128		; C = checksum
MOVE$BYTE:
	MOV	A,M
	STAX	D
	ADD	C
	MOV	C,A
	INX	H
	INX	D
	DCR	B
	JNZ	MOVE$BYTE
	INX	H		; past the stop byte
	CMP	M
	JNZ	START
	POP	B
	RET

; Gives the drive command A, and waits until the head may move again.
MOVE$HEAD:
	OUT	MITS$CONTROL
HEAD$MOVING:
	IN	MITS$STATUS
	ANI	MITS$MAY$STEP
	JNZ	HEAD$MOVING
	RET

FRAME	EQU	BOOT$LENGTH
STACK	EQU	FRAME+256
	END
