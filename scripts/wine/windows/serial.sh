# shellcheck shell=bash
# A diskette goes to the writer and comes back through COM10, a pseudo-terminal with an emulated
# machine at its other end. Ports above COM9 have no short name in Windows.
mkcpm --target altair-mini -o out.dsk
mkcpm writer --target altair-mini -o WRITER.HEX
machine="$LINUX_BIN/emu80 --target altair-mini --load WRITER.HEX --blank written.dsk"
timeout 280 socat PTY,link=line,rawer EXEC:"$machine" &
trap 'kill $!' EXIT
eventually test -e line
ln -s "$PWD/line" "$WINEPREFIX/dosdevices/com10"

mkcpm send out.dsk --port COM10 --yes
cmp out.dsk written.dsk
mkcpm receive in.dsk --port com10:
cmp out.dsk in.dsk

fails mkcpm send out.dsk --port COM99 2>error.txt
grep -q 'cannot open COM99' error.txt
