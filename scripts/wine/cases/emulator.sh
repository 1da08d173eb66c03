# shellcheck shell=bash
# A guest writes to its disks and to a host folder, with keys from `--run` and from a pipe.
for image in disk.dsk disk.imd; do
    mkcpm --target imsai --mem 48 -o $image
    emu80 $image --run 'PIP ONE.COM=PIP.COM' --run 'SAVE 4 TWO.COM' --run DIR
    printf 'PIP TYPED.TXT=CON:\rthrough a pipe\r\n\032TYPE TYPED.TXT\r' | emu80 $image
    mkcpm ls $image | tee files.txt
    grep -q TYPED.TXT files.txt
done
mkcpm get disk.imd PIP.COM TYPED.TXT
emu80 PIP.COM COPY.TXT=TYPED.TXT
grep -q 'through a pipe' COPY.TXT

mkcpm --target sbc8612 -o 86.dsk
emu80 86.dsk --run DIR

cd hello || exit
printf 't\r\nt\r\nd 100\r\ng\r\n' | emu80 --debug HELLO.ASM
emu80 --cpu z80 --check --profile HELLO.ASM
