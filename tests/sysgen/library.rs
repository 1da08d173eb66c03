//! The library, as a build script and a test use it.

use crate::support::Folder;

#[test]
fn a_build_script_gets_a_disk_that_boots() {
    let folder = Folder::new();
    folder.copy("samples/custom-bios");
    let mut build = mkcpm::Build::new();
    build
        .target("imsai")
        .memory(48)
        .bios(folder.path().join("BIOS.ASM"));
    build.out_dir(folder.path().join("out")).build();

    let image = folder.read("out/imsai-48k.dsk");
    let mut cpm = mkcpm::Computer::new()
        .memory(48)
        .disk(image.clone())
        .boot(&image)
        .unwrap();
    cpm.expect("48K CP/M on my own BIOS").unwrap();
    assert!(
        cpm.command("DIR B:STAT.*")
            .unwrap()
            .contains("B: STAT     COM")
    );
}

#[test]
fn an_error_has_its_source_line_and_no_disk_is_written() {
    let folder = Folder::new();
    folder.copy("tests/cases/system/bios/SELANY.ASM");
    let mut build = mkcpm::Build::new();
    build.target("imsai").bios(folder.path().join("SELANY.ASM"));
    let error = build.out_dir(folder.path()).try_build().unwrap_err();
    assert!(error.message().contains("SELDSK must return 0"));
    assert!(error.to_string().contains("SELDSK: LXI"), "{error}");
    assert!(!folder.has("imsai-64k.dsk"));
}

#[test]
fn a_booted_bios_can_be_called_by_its_labels() {
    let source = std::fs::read(crate::support::checkout("samples/custom-bios/BIOS.ASM")).unwrap();
    let disk = mkcpm::Generator::new()
        .target("imsai")
        .bios("BIOS.ASM", source)
        .generate()
        .unwrap();
    let mut cpm = disk.boot().unwrap();
    cpm.expect("A>").unwrap();
    let returned = cpm
        .call("SELDSK", emu80::Registers::default().with_bc(1))
        .unwrap();
    assert_eq!(returned.registers.hl(), cpm.address("DPE1").unwrap());
}
