# shellcheck shell=bash
# Drive letters, backslashes, wildcards that no shell has expanded, and a device's name on a disk.
disk=$(winepath -w "$PWD/work.imd")
mkcpm --target imsai -o "$disk"
mkcpm put "$disk" 'modules\PUT*.ASM'
emu80 "$disk" --run 'REN AUX.ASM=PUTHEX.ASM'
mkdir out
cd out || exit
mkcpm get '..\work.imd' '*.ASM'
files=(*)
[ ${#files[@]} = 2 ]
test -s PUTDEC.ASM
test ! -e AUX.ASM
