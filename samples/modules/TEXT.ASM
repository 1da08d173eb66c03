; Console output.  Each routine changes all registers but HL.

	PUBLIC	PRINT,NEWLIN,PUTC

BDOS	EQU	5
CONOUT	EQU	2

	CSEG
; Prints the text at HL, and leaves HL at the zero that ends it.
PRINT:	MOV	A,M
	ORA	A
	RZ
	CALL	PUTC
	INX	H
	JMP	PRINT

NEWLIN:	MVI	A,13
	CALL	PUTC
	MVI	A,10

; Prints A.
PUTC:	PUSH	H
	MOV	E,A
	MVI	C,CONOUT
	CALL	BDOS
	POP	H
	RET
	END
