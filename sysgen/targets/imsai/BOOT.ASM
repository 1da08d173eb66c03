;	Boot sector for the IMSAI FIF. It is entered at 0000H with no stack,
;	loads the rest of the system tracks at CCP and starts the BIOS.
;	After an error it shows the status on the front panel and starts again.

	MACLIB	FIF

LIGHTS		EQU	0FFH	; a 0 bit lights a lamp
PASSES		EQU	2	; every other sector, to keep up with the disk
RECORDS		EQU	SYSLEN/128

	ORG	0
START:	MVI	A,FIF$POINT
	OUT	FIFPORT
	MVI	A,STRING
	OUT	FIFPORT
	XRA	A
	OUT	FIFPORT
	MOV	B,A		; B = pass, C = record, DE = the pass's first address
	LXI	D,CCP
NEXT$PASS:
	MOV	C,B
	MOV	H,D
	MOV	L,E
NEXT$RECORD:
	SHLD	ADDRESS
	MVI	A,SYSSECTOR
	ADD	C
	MVI	L,0
	CPI	DPBSECS+1
	JC	PLACE$FOUND
	SUI	DPBSECS
	INR	L
PLACE$FOUND:
	MOV	H,A
	SHLD	PLACE
	LXI	H,STATUS
	XRA	A		; no status yet, and FIF$RUN
	MOV	M,A
	OUT	FIFPORT
WAIT:	ORA	M
	JZ	WAIT
	CPI	FIF$DONE
	JNZ	FAILED
	LHLD	ADDRESS
	INR	H		; two records on
	INR	C
	INR	C
	MOV	A,C
	CPI	RECORDS
	JC	NEXT$RECORD
	LXI	D,CCP+128
	INR	B
	MOV	A,B
	CPI	PASSES
	JC	NEXT$PASS
	JMP	BIOS

FAILED:	CMA
	OUT	LIGHTS
	MVI	A,FIF$RESTORE+1
	OUT	FIFPORT
	JMP	START

STRING:	DB	FIF$READ+1	; drive A
STATUS:	DB	0,0
PLACE:	DB	0,0		; track, sector
ADDRESS: DW	0
	END
