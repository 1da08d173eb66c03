#!/usr/bin/env bash
# Makes the release archives for Linux and Windows, and their checksums, in target/dist.
# It runs on x86-64 Debian or Ubuntu, and needs gcc-mingw-w64-x86-64, jq and zip.
set -euo pipefail
cd "$(dirname "$0")/.."
dist=$PWD/target/dist
# shellcheck source=scripts/cross.sh
source scripts/cross.sh

# The same commit and tools give the same archives, whenever they are made.
export LC_ALL=C TZ=UTC
SOURCE_DATE_EPOCH=$(git log -1 --format=%ct)
umask 022

metadata=$(cargo metadata --locked --format-version 1)
ours() { jq -r ".packages[] | select(.name == \"cpmforge\") | $1" <<<"$metadata"; }
version=$(ours .version)
mapfile -t commands < <(ours '.targets[] | select(.kind == ["bin"]) | .name')

cargo_for $linux build
cargo_for $windows build

# put FILE: writes standard input to a file, and makes its folder.
put() { install -Dm644 /dev/stdin "$1"; }

# crate_licences TARGET FOLDER: the licence files of each crate that is linked in, and an index.
crate_licences() {
    local linked name licence repository manifest texts
    linked=$(cargo tree --locked --target "$1" --edges normal,no-proc-macro --prefix none --format '{p}')
    mkdir -p "$2"
    jq -r --arg linked "$linked" '
        ($linked | split("\n") | map(split(" ")[:2])) as $linked
        | .packages[] | select(.source and ([.name, "v" + .version] | IN($linked[])))
        | "\(.name)-\(.version)|\(.license)|\(.repository // "")|\(.manifest_path)"' <<<"$metadata" |
        while IFS='|' read -r name licence repository manifest; do
            echo "$name: $licence, source at $repository"
            mapfile -t texts < <(find "${manifest%/*}" -maxdepth 1 -type f -regextype egrep \
                -iregex '.*/((un)?licen[cs]e|copying|copyright|notice)[^/]*')
            if [ ${#texts[@]} = 0 ]; then
                # Of the usual licences, this one alone needs no notice with the authors' names.
                [[ $licence =~ Apache-2.0 ]] || { echo "error: $name has no licence file" >&2; exit 1; }
                texts=(LICENSE-APACHE)
            fi
            install -Dm644 -t "$2/$name" "${texts[@]}"
        done >"$2/INDEX.txt"
}

# gather TARGET SUFFIX FOLDER: what both archives hold.
gather() {
    local command
    for command in "${commands[@]}"; do
        install -D -t "$3/bin" "$build/$1/release/$command$2"
        "$build/$linux/release/$command" --manual | put "$3/share/man/man1/$command.1"
    done
    # The sample crate builds only in a checkout.
    git ls-files -z README.md 'LICENSE-*' book/src samples ':!samples/build-rs' |
        xargs -0 cp --parents --no-preserve=mode -t "$3"
    crate_licences "$1" "$3/licenses/crates"
    put "$3/licenses/rust.html" <"$sysroot/share/doc/rust/COPYRIGHT-library.html"
}

# completions SHELL PATTERN: a script for each command, whose name stands for the pattern's `%`.
completions() {
    local command
    for command in "${commands[@]}"; do
        "$build/$linux/release/$command" --completions "$1" | put "${2/\%/$command}"
    done
}

# Prints the names in a folder in a fixed order, and gives them the commit's date.
contents() {
    find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} + -print | sort
}

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
rm -rf "$dist"
mkdir -p "$dist"

name=cpmforge-$version-linux-x86_64
gather $linux '' "$stage/$name"
completions bash "$stage/$name/share/bash-completion/completions/%"
completions zsh "$stage/$name/share/zsh/site-functions/_%"
completions fish "$stage/$name/share/fish/vendor_completions.d/%.fish"
{
    dpkg-query -Wf 'The commands hold glibc, from the source package ${source:Package} ${source:Version}.\n\n' libc6-dev
    cat /usr/share/doc/libc6/copyright /usr/share/common-licenses/LGPL-2.1
} | put "$stage/$name/licenses/glibc.txt"
(cd "$stage" && contents "$name" | tar -c --no-recursion --owner=0 --group=0 --numeric-owner -T -) |
    gzip -9n >"$dist/$name.tar.gz"

name=cpmforge-$version-windows-x86_64
gather $windows .exe "$stage/$name"
completions powershell "$stage/$name/share/powershell/%.ps1"
put "$stage/$name/licenses/mingw-w64.txt" </usr/share/doc/mingw-w64-common/copyright
(cd "$stage" && contents "$name" | zip -q9X -@ "$dist/$name.zip")

cd "$dist"
sha256sum cpmforge-* | tee SHA256SUMS
