; Counts down with the macros in CONSOLE.LIB.

	MACLIB	CONSOLE

FROM	EQU	3		; another start needs no edit: asm80 -D FROM=9

	ORG	100H
	MVI	B,FROM
NEXT:	DIGIT	B
	SAY	', '
	DCR	B
	JNZ	NEXT
	SAY	<'lift-off',13,10>
	RET

	END
