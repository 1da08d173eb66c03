# shellcheck shell=bash
# The assemblers, the linker and the tools around them.
cd hello || exit
asm80 HELLO.ASM
link80 HELLO.HEX
dis80 HELLO.COM -o BACK.ASM
printf '\tJNZ\tLOPP\n' >TYPO.ASM
fails asm80 TYPO.ASM

cd ../macros || exit
asm80 --format com -D FROM=5 COUNT.ASM

cd ../modules || exit
asm80 MAIN.ASM MULT.ASM PUTDEC.ASM PUTHEX.ASM TEXT.ASM
lib80 ALL=MULT,PUTDEC,PUTHEX,TEXT
link80 'MAIN,ALL[S]'
emu80 MAIN.COM

printf '\tMOV\tCL,2\n\tMOV\tDL,42\n\tINT\t224\n\tRETF\n' >STAR.A86
asm86 STAR.A86
gencmd STAR 8080
printf '\tDISKS\t1\n\tDISKDEF\t0,1,26,6,1024,243,64,64,2\n\tENDEF\n' >ONE.DEF
gendef ONE
