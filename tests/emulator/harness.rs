//! The harness, as a user's tests call it.

use emu80::{Error, ErrorKind, Harness, Registers};

use crate::{ECHO, STARS, assemble};

const ROUTINES: &str = "\
\tORG\t0FFE0H
FILL:\tMOV\tM,A
\tINX\tH
\tDCR\tB
\tJNZ\tFILL
\tRET
DRIFT:\tINX\tH
\tJMP\tDRIFT
POLL:\tIN\t3
\tORA\tA
\tJNZ\tPOLL
\tHLT
BUFFER:\tDB\t0,0,0,0,0,0,0,0,0,0,0,0,0,0
";

fn bare() -> Harness {
    let (assembly, mut harness) = (assemble(ROUTINES), Harness::new());
    harness.load(0xFFE0, &assembly.binary()).unwrap();
    harness.add_listing("TEST.PRN", assembly.prn().unwrap());
    harness
}

fn program(source: &str) -> Harness {
    let assembly = assemble(source);
    let mut harness = Harness::program(&assembly.binary(), "").unwrap();
    harness.add_listing("TEST.PRN", assembly.prn().unwrap());
    harness
}

#[test]
fn a_routine_is_called_by_its_label() -> Result<(), Error> {
    let mut harness = bare();
    let buffer = harness.address("buffer")?;
    let given = Registers::default()
        .with_a(7)
        .with_bc(0x0200)
        .with_hl(buffer);
    let result = harness.call("FILL", given)?;
    assert_eq!(
        (result.registers.hl(), result.cycles),
        (buffer + 2, 2 * 27 + 10)
    );
    assert!(result.registers.flags.zero);
    assert_eq!(
        harness.read("BUFFER", 14)?,
        [&[7, 7][..], &[0; 12]].concat()
    );
    Ok(())
}

#[test]
fn a_routine_that_does_not_return_fails_with_its_line() {
    let mut harness = bare();
    harness.set_cycle_limit(1505);
    let error = harness.call("DRIFT", Registers::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::CycleLimit);
    let text = format!("{error:?}");
    assert!(
        text.starts_with("DRIFT does not return: after 1505 cycles"),
        "{text}"
    );
    assert!(
        text.contains("TEST.PRN:8") && text.contains("JMP     DRIFT"),
        "{text}"
    );
    let error = harness.call("POLL", Registers::default()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("waiting on port 03H at TEST.PRN:9"),
        "{error}"
    );
}

#[test]
fn a_booted_disk_is_talked_to_and_its_bdos_is_called() -> Result<(), Box<dyn std::error::Error>> {
    let stars = assemble(STARS).binary();
    let mut generator = mkcpm::Generator::new();
    generator
        .target("imsai")
        .memory(48)
        .bare(true)
        .file("STARS.COM", stars.clone());
    let mut cpm = generator.generate()?.boot()?;
    assert_eq!(cpm.command("STARS")?, "STARS\n***\nA>");
    assert_eq!(cpm.read(0x100, 16)?, stars[..16]);
    let error = cpm.expect("never").unwrap_err().to_string();
    assert!(
        error.contains("waiting on port 03H at imsai/") && error.contains("    A>STARS"),
        "{error}"
    );
    let version = cpm.call(5, Registers::default().with_bc(12))?;
    assert_eq!(version.registers.hl(), 0x22);
    Ok(())
}

#[test]
fn mistakes_of_the_test_itself_are_errors() {
    assert_eq!(
        bare().read("NOPE", 1).unwrap_err().kind(),
        ErrorKind::UnknownName
    );
    assert_eq!(
        bare().load(0xFFFF, &[0, 0]).unwrap_err().kind(),
        ErrorKind::DoesNotFit
    );
}

#[test]
fn a_program_is_typed_at_and_its_output_expected() -> Result<(), Error> {
    let mut harness = program(ECHO);
    assert_eq!(harness.command("one")?, "one");
    harness.type_text("two, three");
    assert_eq!(harness.expect(", ")?, "two");
    let error = harness.expect("four").unwrap_err();
    assert_eq!(
        (error.kind(), error.transcript()),
        (ErrorKind::Stopped, "onetwo, three")
    );
    let text = error.to_string();
    assert!(
        text.contains("waits for a key at TEST.PRN:3") && text.ends_with("    onetwo, three"),
        "{text}"
    );
    Ok(())
}

#[test]
fn a_routine_can_use_the_bdos_and_the_program_still_runs_afterwards() -> Result<(), Error> {
    let mut harness = program(STARS);
    harness.call("PUT", Registers::default().with_de(b'!'.into()))?;
    assert_eq!(harness.wait()?, "!***");
    assert_eq!(harness.read("COUNT", 1)?, [3]);
    Ok(())
}
