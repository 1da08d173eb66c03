; A stand-in for the boot ROM of the iSBC 86/12.  This is 8086 code.
;
; Tracks 0 and 1 hold LOADER.CMD without skew.  The ROM reads the header,
; loads the other 51 sectors at the paragraph that the header names, and
; enters offset 0 there with CS = DS = ES.  It leaves the console and the
; disk controller set up, and uses only 00200H-0037FH of the RAM.

	MACLIB	I8086

ROMSEG	EQU	0F000H
HEADER	EQU	200H		;the first sector is read to here
ABASE	EQU	HEADER+3	;its word with the loader's paragraph
STACK	EQU	380H
SECLEN	EQU	128
SECTORS	EQU	26

TIMER2	EQU	0D4H		;the 8253's counter that clocks the 8251
TIMERCW	EQU	0D6H
CANSEND	EQU	01H		;in the 8251's status

FDCCMD	EQU	FDCPORT		;the 8271: command, and status
FDCPARM	EQU	FDCPORT+1	;parameter, and result
FDCTEST	EQU	FDCPORT+2
DMAADDR	EQU	FDCPORT+4	;the 8257's channel 2
DMACNT	EQU	FDCPORT+5
DMAMODE	EQU	FDCPORT+8
DMASEG	EQU	FDCPORT+10
FDCINIT	EQU	FDCPORT+15	;resets the board

BUSY	EQU	80H		;in the 8271's status
PARMFUL	EQU	20H
ERRORS	EQU	1EH		;in its result
DRIVE0	EQU	40H		;in its commands
READ	EQU	13H
SEEK	EQU	29H
SPECIFY	EQU	35H
TOMEM	EQU	4000H		;in the 8257's count
CHANNEL	EQU	44H		;its mode: channel 2, stopping at the count

	ORG	0F000H
START:	@CLD
	@MOVW	@AX,0
	@SETSEG	@SS,@AX
	@MOVW	@SP,STACK
	@MOVW	@AX,ROMSEG
	@SETSEG	@DS,@AX

; SI now walks through SCRIPT, and each step takes its own part.
	@MOVW	@SI,SCRIPT
	@MOVW	@DX,0
	@MOVW	@CX,(PORTEND-SCRIPT)/2
SETPORT:
	@LODSB
	@COPYB	@DL,@AL
	@LODSB
	@OUTDX
	@LOOP	SETPORT
	@CALL	COMMAND		;timing
	@CALL	COMMAND		;no bad tracks
	@CALL	COMMAND
	@CALL	EXECUTE		;find track 0

	@MOVW	@BX,0
	@MOVW	@DI,HEADER
	@MOVW	@CX,TOMEM+SECLEN-1
	@CALL	LOAD
	@LOADW	@BX,@SS,ABASE
	@MOVW	@DI,0
	@MOVW	@CX,TOMEM+(SECTORS-1)*SECLEN-1
	@CALL	LOAD
	@MOVW	@DI,(SECTORS-1)*SECLEN
	@MOVW	@CX,TOMEM+SECTORS*SECLEN-1
	@CALL	LOAD

	@SETSEG	@DS,@BX
	@SETSEG	@ES,@BX
	@PUSH	@BX
	@PUSH	@CX		;LOAD leaves it 0
	@RETF

; Sends a register to one of the 16-bit ports, through AX.
OUTWORD	MACRO	PORT,SOURCE
	@COPYW	@AX,SOURCE
	@OUT	PORT
	@COPYB	@AL,@AH
	@OUT	PORT
	ENDM

; Runs the read command at SI, with the data going to BX:DI.
; CX = the word for the 8257's count.  Changes AX; CX becomes 0.
LOAD:	@MOVB	@AL,CHANNEL
	@OUT	DMAMODE
	OUTWORD	DMAADDR,@DI
	OUTWORD	DMACNT,@CX
	OUTWORD	DMASEG,@BX

; Runs the command at SI, and does not return if it fails.
EXECUTE:
	@CALL	COMMAND
	@CALL	WAIT
	@IN	FDCPARM
	@TEST	ERRORS
	@JNZ	FAIL
	@RET

; Sends the 8271 the command at SI: a count, the command, and so many
; parameters.  SI moves past it.  Changes AL; CX becomes 0.
COMMAND:
	@CALL	WAIT
	@LODSB
	@MOVW	@CX,0
	@COPYB	@CL,@AL
	@LODSB
	@OUT	FDCCMD
PARAM:	@IN	FDCCMD
	@TEST	PARMFUL
	@JNZ	PARAM
	@LODSB
	@OUT	FDCPARM
	@LOOP	PARAM
	@RET

; Waits until the 8271 is idle.  Changes AL.
WAIT:	@IN	FDCCMD
	@TEST	BUSY
	@JNZ	WAIT
	@RET

FAIL:	@MOVW	@SI,MESSAGE
	@MOVW	@CX,MSGEND-MESSAGE
PRINT:	@IN	CONSTAT
	@TEST	CANSEND
	@JZ	PRINT
	@LODSB
	@OUT	CONDATA
	@LOOP	PRINT
STOP:	@HLT
	@JMPS	STOP

MESSAGE:
	DB	'Cannot read the loader from drive A',13,10
MSGEND:

; Pairs of a port and a byte, and then the 8271's commands.
SCRIPT:	DB	TIMERCW,0B6H	;a square wave of 1.23 MHz / 8: 9600 baud
	DB	TIMER2,8,TIMER2,0
	DB	CONSTAT,0,CONSTAT,0,CONSTAT,0
	DB	CONSTAT,40H	;after three zeros, this is surely a reset
	DB	CONSTAT,4EH	;8 bits, 1 stop bit, clock / 16
	DB	CONSTAT,37H	;send and receive
	DB	FDCINIT,0
	DB	FDCTEST,1,FDCTEST,0
PORTEND:
	DB	4,SPECIFY,0DH,10,10,0FAH	;10 ms steps, 40 ms head load
	DB	4,SPECIFY,10H,0FFH,0FFH,0FFH
	DB	4,SPECIFY,18H,0FFH,0FFH,0FFH
	DB	1,DRIVE0+SEEK,0
	DB	3,DRIVE0+READ,0,1,1		;track, sector, count
	DB	3,DRIVE0+READ,0,2,SECTORS-1
	DB	3,DRIVE0+READ,1,1,SECTORS

	ORG	0FFF0H		;where the 8086 starts
	@JMPF	ROMSEG,START
	END
