# shellcheck shell=bash
# The disk tools. Each state of an image is kept, so that each is compared.
mkcpm --target imsai --mem 48 -o disk.dsk
mkcpm convert disk.dsk disk.imd
mkcpm convert disk.imd disk.hfe
cp hello/HELLO.ASM macros/COUNT.ASM .
for kind in dsk imd hfe; do
    mkcpm put disk.$kind HELLO.ASM COUNT.ASM
    cp disk.$kind put.$kind
    mkcpm rm disk.$kind COUNT.ASM
    mkcpm ls disk.$kind
    mkcpm check disk.$kind
    mkdir $kind
    (cd $kind && mkcpm get ../disk.$kind HELLO.ASM PIP.COM >/dev/null)
    grep -q 'Hello from' $kind/HELLO.ASM
    fails mkcpm rm disk.$kind COUNT.ASM
done
mkcpm convert disk.imd back.dsk
cmp disk.dsk back.dsk
mkcpm blank new.imd --target imsai
mkcpm info new.imd
cd archives || exit
mkcpm get HELLO.LBR '*.*'
