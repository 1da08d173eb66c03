; Prints a greeting and returns to CP/M.

BDOS	EQU	5		; every system call goes through here
PRINT	EQU	9		; prints the string at DE, up to a dollar sign

	ORG	100H		; where CP/M loads a program
START:	MVI	C,PRINT
	LXI	D,GREETING
	CALL	BDOS
	RET

GREETING:
	DB	'Hello from the 8080',13,10,'$'

	END	START
