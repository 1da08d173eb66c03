; Prints HL in decimal.  Changes all registers.

	PUBLIC	PUTDEC
	EXTRN	PUTC

	CSEG
PUTDEC:	LXI	B,-10
	LXI	D,-1
DIVIDE:	DAD	B
	INX	D
	JC	DIVIDE
	PUSH	H		;the last digit, less 10
	XCHG
	MOV	A,H
	ORA	L
	CNZ	PUTDEC		;the digits before it
	POP	H
	MOV	A,L
	ADI	'0'+10
	JMP	PUTC
	END
