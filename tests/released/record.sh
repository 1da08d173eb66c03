#!/usr/bin/env bash
# Records what a release writes, for stored.rs: target folders, and disks in their formats.
#
#     tests/released/record.sh FOLDER-OF-THE-RELEASE'S-COMMANDS tests/released/COMMIT.tar.gz
set -euo pipefail
PATH=$(realpath "$1"):$PATH
archive=$(realpath -m "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Fills disk.dsk, up to 1 MiB, with records that each hold their own number.
fill() {
    local free records
    printf 'In user 3\r\n' >USER.TXT
    mkcpm put "$@" disk.dsk USER.TXT --user 3 --attributes R
    free=$(mkcpm info "$@" disk.dsk | sed -n 's/^files .*, \([0-9]*\)K and.*/\1/p')
    # Some room is left for the test to write in.
    records=$(((free < 1024 ? free - 16 : 1024) * 8))
    seq -f '%0127.0f' 0 $((records - 1)) >FILL.DAT
    mkcpm put "$@" disk.dsk FILL.DAT --binary
    echo "$records" >records
    mkcpm ls "$@" disk.dsk >listing
    rm USER.TXT FILL.DAT
}

# KIND TARGET SETTINGS
target_folder() {
    mkdir -p "$work/$1/$2" && cd "$work/$1/$2"
    echo "$2" >target-name
    echo "${3-}" >settings
    mkcpm new folder --from "$2"
}

# TARGET
boot_disk() {
    target_folder boot "$1"
    mkcpm --target "$1" --bare -o disk.dsk
    fill
}

# FORMAT or FORMAT+REMARK, and the flags that make such a disk if its name alone does not
data_disk() {
    mkdir -p "$work/data/$1" && cd "$work/data/$1"
    local flags=("${@:2}")
    ((${#flags[@]})) || flags=(--diskdef "$1")
    mkcpm blank disk.dsk "${flags[@]}"
    fill "${flags[@]}"
}

# Every archive is tested for good, so this one leaves out the disks whose layout an older one holds.
# 031bdcc has imsai, mds800, mds800-dd, the three Altairs, tarbell, ims-hd with its further devices,
# and z80pack-hd. It also has the IMS diskettes, but in another sector order (see ims.rs), and
# sbc8612, but without CP/M-86.
for target in compupro compupro86 cromemco ims5000 northstar sbc8612 tarbell-dd; do
    boot_disk "$target"
done
# The last as an IMD too, since 031bdcc has none whose tracks differ in density.
mkcpm convert disk.dsk disk.imd

# But for its sector order, ims8000 has nothing that ims5000 or 031bdcc lacks.
data_disk ims8000-skew9 --target ims8000
data_disk ims8000-skew9+2-sides --target ims8000 -D SIDES=2
data_disk ims5000-skew8+2-sides --target ims5000 -D SIDES=2
for format in compupro-{256,512,256-ds,512-ds,1024-ds} cromemco-8-{dssd,dsdd} \
    northstar-{sd,dd-2k} mdsad350 tarbell-{sd,dd}-ds; do
    data_disk "$format"
done

# These are here for the keys and boards that the folders above lack, which the settings turn on.
target_folder folders altair '--mem 63'
target_folder folders imsai '-D VIO=1 -D PICINIT=1'
target_folder folders tarbell '-D VDM1=1'

mkdir "$work/formats"
mkcpm formats >"$work/formats/listing"

tar -C "$work" --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner -c boot data folders formats |
    gzip -9n >"$archive"
