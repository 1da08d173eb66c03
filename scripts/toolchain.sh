#!/usr/bin/env bash
# Prints the folder of a Rust that can build for WebAssembly and, from its sources, for Windows.
# It is for machines where rustup cannot add a target, and is installed at its first use.
set -euo pipefail
version=1.96.0
prefix=${CPMFORGE_TOOLCHAIN:-$(cd "$(dirname "$0")/.." && pwd)/target/rust-$version}

if [ ! -d "$prefix/lib/rustlib/wasm32-unknown-unknown" ]; then
    echo "installing Rust $version from conda-forge in $prefix" >&2
    micromamba create -q -y -p "$prefix" -c conda-forge \
        "rust=$version" "rust-src=$version" "rust-std-wasm32-unknown-unknown=$version" >&2
fi
echo "$prefix/bin"
