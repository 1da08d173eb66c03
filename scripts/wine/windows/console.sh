# shellcheck shell=bash
# emu80 on Wine's console, which stands on a pseudo-terminal.
cat >KEYS.ASM <<'SOURCE'
; Shows each key as [HEX], and after it a byte that is not UTF-8.
        ORG     100H
        MVI     E,'>'
        CALL    PUT
NEXT:   MVI     C,6
        MVI     E,0FFH
        CALL    5
        ORA     A
        JZ      NEXT
        PUSH    PSW
        PUSH    PSW
        MVI     E,'['
        CALL    PUT
        POP     PSW
        RRC ! RRC ! RRC ! RRC
        CALL    DIGIT
        POP     PSW
        CALL    DIGIT
        MVI     E,']'+80H
        CALL    PUT
        JMP     NEXT
DIGIT:  ANI     0FH
        ADI     90H
        DAA
        ACI     40H
        DAA
        MOV     E,A
PUT:    MVI     C,6
        JMP     5
SOURCE
asm80 --format com KEYS.ASM

# start COMMAND: runs it on a new console. Wine leaves Ctrl-S and Ctrl-Z to the pseudo-terminal.
start() {
    rm -f keys
    mkfifo keys
    : >screen
    SHELL=/bin/sh timeout 120 script -qfec "stty rows 50 cols 200 -ixon susp undef; exec $1" /dev/null >screen <keys &
    exec 3>keys
}

# The text so far, without the codes and blanks that Wine draws it with.
shown() { sed 's/\x1b\[[0-9;?]*[A-Za-z]//g' screen | tr -d ' \r\n'; }
shows() { [[ $(shown) = *"$1"* ]]; }
trap shown EXIT

# press KEYS TEXT: types the keys, and waits for the text.
press() {
    printf '%b' "$1" >&3
    eventually shows "$2"
}

# finish KEYS: they must end the command, with status 0.
finish() {
    printf '%b' "$1" >&3
    wait $!
}

start 'emu80 KEYS.COM'
eventually shows '>'
press 'a' '>[61]'
press '\003' '[61][03]'
press '\032' '[03][1A]'
press '\023' '[1A][13]'
press '\r' '[13][0D]'
press '\033[A' '[0D][1B][5B][41]'
finish '\035'

# Afterwards cmd.exe reads a line, with echo and editing, as it did before.
printf '%s\r\n' '@echo off' "\"$(winepath -w "$WINDOWS_BIN/emu80.exe")\" --wordstar-keys KEYS.COM" \
    'set /p line=line?' 'echo %line%;' 'set /p line=' 'exit 0' >run.bat
start 'wine cmd /c run.bat'
eventually shows '>'
press '\033[A\033[B\033[C\033[D' '>[05][18][04][13]'
press '\035' 'line?'
press 'ab' 'line?ab'
press '\177c\r' 'ac;'
finish 'end\r'

# The debugger reads whole lines, and the guest single keys, by turns.
start 'emu80 --debug KEYS.COM'
eventually shows '3EH-'
press 'c\r' '-c>'
press 'a' '>[61]'
press '\035' '[61]stopped'
press 'typo' '-typo'
press '\003' '-typo-'
press 'h 1 3\177\033[D2\r' '0003FFFF'
press 'c\r' 'FFFF-c'
press 'b' '[62]'
press '\035' '[62]stopped'
finish 'quit\r'
