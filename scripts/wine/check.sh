#!/usr/bin/env bash
# Runs the Windows commands under Wine. It needs wine, wine64, socat and gcc-mingw-w64-x86-64.
#
#     check.sh LINUX_BIN WINDOWS_BIN [PATTERN]
#
# Each script in cases/ runs with the Linux commands and with the Windows ones, and must print the
# same and leave the same files. Each in windows/ runs with the Windows ones alone. A script starts
# in a copy of samples/, has the functions of support.sh, and fails at the first command that does.
set -euo pipefail
shopt -s nullglob
here=$(dirname "$(realpath "$0")")
LINUX_BIN=$(realpath "$1")
WINDOWS_BIN=$(realpath "$2")
scratch=$(mktemp -d)
export LINUX_BIN WINDOWS_BIN LC_ALL=C.UTF-8
export WINEPREFIX=$scratch/prefix WINEDEBUG=-all,err+virtual WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
unset DISPLAY WAYLAND_DISPLAY
trap 'wineserver -k || true; wineserver -w; rm -rf "$scratch"' EXIT

mkdir "$WINEPREFIX" "$scratch/wrappers"
for program in "$WINDOWS_BIN"/*.exe; do
    printf '#!/bin/sh\nexec wine "%s" "$@"\n' "$program" |
        install /dev/stdin "$scratch/wrappers/$(basename "$program" .exe)"
done
# Without a server that stays, each command would start Wine anew. `setarch -R` keeps the heap of
# Debian's Wine, which has no preloader, from landing by chance on an address that Windows fixes.
wineserver -p 2>"$scratch/wineserver.log"
setarch -R wineboot --init </dev/null >"$scratch/wineboot.log" 2>&1 || { cat "$scratch/wineboot.log"; exit 1; }
x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -shared "$here/bcryptprimitives.c" \
    -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"

# run SCRIPT COMMANDS NAME: leaves the script's files, and all that it has printed, in a folder.
run() {
    local status=0
    rm -rf "${scratch:?}/$3"
    mkdir "$scratch/$3"
    # Both runs are in the same place, since a message may name it.
    cp -r "$here/../../samples" "$scratch/files"
    (cd "$scratch/files" && PATH=$2:$PATH BASH_ENV=$here/support.sh setarch -R timeout 600 bash "$1") \
        </dev/null >"$scratch/$3/stdout" 2>"$scratch/$3/stderr" || status=$?
    mv "$scratch/files" "$scratch/$3"
    if [ $status != 0 ]; then
        tail -n 20 "$scratch/$3"/std{out,err}
    fi
    return $status
}

check() {
    run "$1" "$scratch/wrappers" windows || return
    if [[ $1 = "$here"/cases/* ]]; then
        run "$1" "$LINUX_BIN" linux && (cd "$scratch" && diff -ru linux windows)
    fi
}

passed=0 failed=0
for script in "$here"/{cases,windows}/*.sh; do
    name=${script#"$here"/}
    [[ $name =~ ${3:-.} ]] || continue
    if check "$script"; then
        echo "ok      $name"
        passed=$((passed + 1))
    else
        echo "FAILED  $name"
        failed=$((failed + 1))
    fi
done
echo "$passed passed, $failed failed"
[ $passed -gt 0 ] && [ $failed = 0 ]
