//! Assembles SQUARE.ASM, and builds a boot disk with that source on it.

fn main() {
    asm80::Build::new()
        .file("asm/SQUARE.ASM")
        .define("NUMBER", 12)
        .assemble();
    mkcpm::Build::new()
        .target("imsai")
        .memory(48)
        .file("asm/SQUARE.ASM")
        .build();
}
