; Stores the square of NUMBER, which build.rs supplies.

	MACLIB	MATH

	ORG	100H
START:	MVI	A,NUMBER
	CALL	SQUARE
	SHLD	RESULT
	RET

; HL = A times A. Changes A, B and DE.
SQUARE:	MOV	E,A
	MVI	D,0
	MULTIPLY
	RET

RESULT:	DW	0

	END	START
