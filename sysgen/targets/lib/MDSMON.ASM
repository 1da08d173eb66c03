;	A stand-in for the MDS-800's monitor ROM, for the emulator. It has the
;	entry points that period BIOSes call, and no commands.

	MACLIB	CONSOLE
	MACLIB	MDS

MONITOR		EQU	0F800H
RESTART		EQU	0FF0FH

	ORG	MONITOR
	JMP	RESTART
	JMP	CONIN
	JMP	READER
	JMP	CONOUT
	JMP	PUNCH
	JMP	LIST
	JMP	CONST
	JMP	GET$IOBYTE
	JMP	SET$IOBYTE

; Returns the last address that a program may use, in B (high) and A.
	LXI	B,MSIZE*1024-257
	MOV	A,C
	RET

GET$IOBYTE:
	LDA	IOBYTE
	RET

SET$IOBYTE:
	MOV	A,C
	STA	IOBYTE
	RET

	IOBYTE$ROUTING AUX,CON,LPT
	SERIAL$PORT CON
	SERIAL$PORT AUX
	LINE$PRINTER

; Intel's BIOS comes here after a boot error and on RST 7.
	ORG	RESTART
	DI
	HLT
	END
