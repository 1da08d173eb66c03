; Prints the primes below 256, by the sieve of Eratosthenes.

	MACLIB	PRINT		; SAY and NUMBER are in PRINT.LIB

COLUMNS	EQU	6		; primes in a row: try another number
SIEVE	EQU	1000H		; a page, with a byte for each number

	ORG	100H		; where CP/M loads a program
	SAY	<'The primes below 256:',CR,LF>
	LXI	H,SIEVE
CLEAR:	MVI	M,0
	INR	L
	JNZ	CLEAR

	MVI	B,2		; B is the number to look at
ROW:	MVI	C,COLUMNS
	SAY	<CR,LF>
LOOK:	MOV	L,B
	MOV	A,M
	ORA	A
	JNZ	NEXT		; it has been struck out
	NUMBER	B
	DCR	C
STRIKE:	MVI	M,1		; strike out its multiples
	MOV	A,L
	ADD	B
	MOV	L,A
	JNC	STRIKE
NEXT:	INR	B
	RZ			; back to CP/M after 255
	MOV	A,C
	ORA	A
	JNZ	LOOK
	JMP	ROW

	END
