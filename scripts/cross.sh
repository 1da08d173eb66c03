# shellcheck shell=bash
# To be sourced at the top of the checkout. Gives `cargo_for`, which builds as for a release archive.
linux=x86_64-unknown-linux-gnu
windows=x86_64-pc-windows-gnu
build=$PWD/target/archives

build_std=()
if [ ! -d "$(rustc --print target-libdir --target $windows)" ]; then
    toolchain=$(scripts/toolchain.sh)
    # This Rust has only the sources of the library for Windows, and building those is unstable.
    export PATH=$toolchain:$PATH RUSTC_BOOTSTRAP=1
    build_std=(-Zbuild-std)
fi
sysroot=$(rustc --print sysroot)

# cargo_for TARGET COMMAND [ARGUMENT...]
cargo_for() {
    local flags more=() folder IFS=$'\x1f'
    if [ "$1" = $linux ]; then
        # With glibc linked in, the commands run on any distribution. A fixed address shortens their start.
        flags=(-Ctarget-feature=+crt-static -Crelocation-model=static)
    else
        flags=("-Clink-arg=-Wl,--no-insert-timestamp")
        more=("${build_std[@]}")
    fi
    # No path of this host is to be in a program.
    for folder in "$PWD" "$sysroot" "${CARGO_HOME:-$HOME/.cargo}"; do
        flags+=("--remap-path-prefix=$folder=.")
    done
    CARGO_ENCODED_RUSTFLAGS=${flags[*]} \
        cargo "$2" --release --locked --target "$1" --target-dir "$build" "${more[@]}" "${@:3}"
}
