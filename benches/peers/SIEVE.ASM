; CPU-bound work for the emulator benchmark: the odd primes up to 16,383, many times over.
; It ends at address 0 if the count is right, and halts elsewhere if not.

ROUNDS	EQU	1000
CELLS	EQU	8191		; cell n stands for 2n+3
PRIMES	EQU	1899
SIEVE	EQU	2000H
BEYOND	EQU	SIEVE+2000H	; a page boundary, so that H alone tells the end

	ORG	100H
	LXI	SP,SIEVE
	LXI	H,ROUNDS
ROUND:	PUSH	H
	CALL	FILL
	CALL	COUNT
	LXI	H,-PRIMES
	DAD	B
	MOV	A,H
	ORA	L
	JNZ	WRONG
	POP	H
	DCX	H
	MOV	A,H
	ORA	L
	JNZ	ROUND
	JMP	0
WRONG:	HLT

; Marks every cell as prime.
FILL:	LXI	H,SIEVE
	LXI	B,CELLS
FILL1:	MVI	M,1
	INX	H
	DCX	B
	MOV	A,B
	ORA	C
	JNZ	FILL1
	MOV	M,A
	RET

; Gives the number of primes in BC. HL is the cell and DE its number.
COUNT:	LXI	B,0
	LXI	H,SIEVE
	LXI	D,3
COUNT1:	MOV	A,M
	ORA	A
	CNZ	STRIKE
	INX	D
	INX	D
	INX	H
	MOV	A,H
	CPI	HIGH BEYOND
	JC	COUNT1
	RET

; Counts the prime DE, and clears the cells of its multiples. Keeps HL.
STRIKE:	INX	B
	PUSH	H
NEXT:	DAD	D
	MOV	A,H
	CPI	HIGH BEYOND
	JNC	STRUCK
	MVI	M,0
	JMP	NEXT
STRUCK:	POP	H
	RET

	END
