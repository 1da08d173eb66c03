;	A stand-in for the MDS-800's boot ROM, for the emulator. It boots drive 0
;	as Intel's does, but takes the CRT for the console without waiting for a
;	space. It hides page zero from reads while the BOOT switch is on.

	MACLIB	CONSOLE
	MACLIB	MDS
	MACLIB	ISBC

MONITOR$INTS	EQU	0F3H
INTERRUPT$MASK	EQU	0FCH
INTERRUPT$CTRL	EQU	0FDH
BOOT$SECTORS	EQU	26

	ORG	0
	DI
	MVI	A,12H		; start the interrupt controller, with vectors at 0
	OUT	INTERRUPT$CTRL
	XRA	A
	OUT	INTERRUPT$MASK
	OUT	MONITOR$INTS
	MVI	A,0FEH		; only level 0, the front panel's
	OUT	INTERRUPT$MASK
	IF	ROMCON NE 0
	SERIAL$INIT CON
	ENDIF
	SERIAL$INIT AUX
	MVI	A,CRT$CONSOLE
	STA	IOBYTE
AWAIT$DISKETTE:
	IN	ISBCPORT+ISBC$STATUS
	ANI	ISBC$DRIVE0
	JZ	AWAIT$DISKETTE
	LXI	H,READ$TRACK0
	ISBC$RUN ISBCPORT
	ORA	D
	JZ	LOADER
	HLT			; track 0 cannot be read

READ$TRACK0:
	DB	ISBC$CHANNEL,ISBC$READ,BOOT$SECTORS,0,1
	DW	LOADER
	END
