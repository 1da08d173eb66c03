;	Loader for the 88-HDSK. It is sector 0, which is also where the boot ROM
;	learns what to load: that sector alone. The ROM has set up the 88-4PIO and
;	left the heads on cylinder 0, which holds the whole system.

	MACLIB	HDSK

SECTORS	EQU	SYSLEN/256
STACK	EQU	0200H
PASSES	EQU	8		; a sector takes five sectors' time to fetch

	ORG	0
START:	DI
	LXI	SP,STACK
	MVI	B,0		; B = pass, C = sector of the system
	JMP	NEXT$PASS

	HD$COMMANDS

	IF	$ GT HD$FIRST$PAGE
	'the code has grown over the words that the ROM reads'
	ENDIF
	ORG	HD$FIRST$PAGE
	DW	0,1

NEXT$PASS:
	MOV	C,B
NEXT$SECTOR:
	MOV	A,C
	ADI	SYSSECTOR
	CPI	HD$SECTORS
	JC	SIDE$CHOSEN
	ADI	HD$SIDE$1-HD$SECTORS
SIDE$CHOSEN:
	MOV	L,A
	MVI	H,HD$READ
	CALL	HD$RUN
	ANI	0FFH-HD$PROTECTED
	JNZ	START
	LXI	D,CCP
	MOV	A,D
	ADD	C
	MOV	D,A
	HD$FETCH$SECTOR
	MOV	A,C
	ADI	PASSES
	MOV	C,A
	CPI	SECTORS
	JC	NEXT$SECTOR
	INR	B
	MOV	A,B
	CPI	PASSES
	JC	NEXT$PASS
	JMP	BIOS
	END
