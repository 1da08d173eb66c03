# shellcheck shell=bash
# Every machine's boot disk, with its proof; then one with the user's BIOS, in each container.
for folder in "$(dirname "$0")"/../../../sysgen/targets/*/target.toml; do
    mkcpm --target "$(basename "${folder%/*}")"
done
cd custom-bios || exit
for image in own.dsk own.imd own.hfe; do
    mkcpm --target imsai --mem 48 --bios BIOS.ASM -o $image
done
mkcpm verify own.imd
