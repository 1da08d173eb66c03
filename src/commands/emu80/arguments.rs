//! The command line.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use emu80::internal::{Arrows, TerminalKind};

use super::drives::{self, Drive};
use crate::commands::arguments::{FileAt, address, definition, file_at, parse_literally};
use crate::commands::cpu::Cpu;
use crate::commands::mkcpm::targets::kilobytes;

const EXAMPLES: &str = "\
Examples:
  emu80 imsai-48k.dsk                       boot it on this terminal; Ctrl-] exits
  emu80 A.dsk B.dsk --run DIR --run STAT    type each at the prompt, then exit
  emu80 ASM.COM HELLO                       run a program with this folder as drive A:
  emu80 --cpu z80 TURBO.COM                 the same on a Z80
  emu80 --drive B=out PIP.COM B:=X.TXT      with another folder as drive B:
  emu80 --terminal adm3a WS.COM             translate its screen codes and the arrow keys
  emu80 --debug HELLO.ASM                   assemble it and stop at its first line
  emu80 --trace=bdos PIP.COM B.TXT=A.TXT    log its system calls
  emu80 --target altair --load WRITER.HEX --blank new.dsk";

/// Boots a disk on an emulated machine, or runs a CP/M program with this folder as drive A:
#[derive(Clone, Parser)]
#[command(name = "emu80", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// Disk images for drives A, B and so on; or a COM, PRL, CMD, HEX, H86, ASM, MAC, Z80 or A86 file and its arguments
    #[arg(value_name = "FILE", required_unless_present_any = ["target", "dap"])]
    pub files: Vec<PathBuf>,

    /// The processor [default: the target's; for a program, an 8080 unless its source is a Z80's]
    #[arg(long, ignore_case = true)]
    pub cpu: Option<Cpu>,

    /// Type this line at the next prompt, and exit at the prompt after the last; '^C' is that key
    #[arg(long, value_name = "LINE", allow_hyphen_values = true)]
    pub run: Vec<String>,

    /// Exit with status 1 after this many cycles, saying where the CPU was
    #[arg(long, value_name = "N")]
    pub max_cycles: Option<u64>,

    /// Run no faster than this clock [default: as fast as the host can]
    #[arg(long, value_name = "MHZ", value_parser = megahertz)]
    pub speed: Option<f64>,

    /// Define a symbol for the target, or for a source that is assembled
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = definition)]
    pub defines: Vec<(String, u16)>,

    /// Look for MACLIB and INCLUDE files here, after the source's own folder
    #[arg(short = 'I', long = "include", value_name = "FOLDER")]
    pub includes: Vec<PathBuf>,

    /// Give a program this folder as a drive, from A to P [default: A=.]
    #[arg(long = "drive", value_name = "LETTER=FOLDER", value_parser = drives::parse)]
    pub drives: Vec<Drive>,

    /// The page at which a PRL file is loaded, in hex [default: 1]
    #[arg(long, value_name = "HH", value_parser = byte)]
    pub page: Option<u8>,

    /// Throw away what the guest writes to its disks
    #[arg(long, help_heading = "Machine")]
    pub scratch: bool,

    /// The machine: a name from `mkcpm targets`, or a folder [default: found from the disk]
    #[arg(short, long, value_name = "NAME", help_heading = "Machine")]
    pub target: Option<PathBuf>,

    /// Kilobytes of RAM [default: all that the machine can have]
    #[arg(long, value_name = "K", value_parser = kilobytes, help_heading = "Machine")]
    pub mem: Option<u16>,

    /// The front panel's sense switches, in hex
    #[arg(long, value_name = "HH", value_parser = byte, help_heading = "Machine")]
    pub switches: Option<u8>,

    /// A ROM in place of the target's at that address, as HEX or raw
    #[arg(long, value_name = "FILE@ADDRESS", value_parser = file_at, help_heading = "Machine")]
    pub rom: Vec<FileAt>,

    /// Put a program in RAM and start it, in place of booting; HEX, tape or raw
    #[arg(long, value_name = "FILE[@ADDRESS]", value_parser = file_at, help_heading = "Machine")]
    pub load: Option<FileAt>,

    /// Start the CPU at this hex address
    #[arg(long, value_name = "ADDRESS", value_parser = address, help_heading = "Machine")]
    pub start: Option<u16>,

    /// Put an unformatted diskette in the next drive, and save it as this new file
    #[arg(long, value_name = "FILE", help_heading = "Machine")]
    pub blank: Option<PathBuf>,

    /// Feed this file to the machine's tape port or second serial port
    #[arg(long, value_name = "FILE", help_heading = "Lines")]
    pub tape: Option<PathBuf>,

    /// Append what is sent on that port to this file
    #[arg(long, value_name = "FILE", help_heading = "Lines")]
    pub punch: Option<PathBuf>,

    /// Append what is printed to this file
    #[arg(long, value_name = "FILE", help_heading = "Lines")]
    pub printer: Option<PathBuf>,

    /// Clear bit 7 of console output, as a period terminal does
    #[arg(long, help_heading = "Lines")]
    pub seven_bit: bool,

    /// The terminal that the guest expects: its screen codes and arrow keys are translated
    #[arg(long, value_name = "KIND", ignore_case = true, help_heading = "Lines")]
    pub terminal: Option<GuestTerminal>,

    /// Make the arrow keys send ^E, ^X, ^D and ^S, as WordStar and editors like it expect
    #[arg(long, help_heading = "Lines")]
    pub wordstar_keys: bool,

    /// The key that, with Ctrl, exits or enters the debugger; or `none`
    #[arg(long, value_name = "KEY", default_value = "]", value_parser = exit_key, help_heading = "Lines")]
    pub exit_key: ExitKey,

    /// Stop at the first instruction, in the debugger
    #[arg(long, help_heading = "Debugging")]
    pub debug: bool,

    /// A debugger command to run first; implies --debug
    #[arg(
        short = 'x',
        long = "command",
        value_name = "COMMAND",
        help_heading = "Debugging"
    )]
    pub commands: Vec<String>,

    /// Serve an editor as a debug adapter, on standard input and output
    #[arg(long, exclusive = true, help_heading = "Debugging")]
    pub dap: bool,

    /// Take names and lines from an ASM, PRN, A86, LST or SYM file [default: those beside the program]
    #[arg(long, value_name = "FILE", help_heading = "Debugging")]
    pub symbols: Vec<PathBuf>,

    /// Log to standard error [default: instructions]
    #[arg(
        long,
        value_name = "WHAT",
        num_args = 0..=1,
        require_equals = true,
        value_delimiter = ',',
        default_missing_value = "instructions",
        help_heading = "Debugging"
    )]
    pub trace: Vec<Traced>,

    /// Stop at a bug: an unbalanced or overflowing stack, a use of memory never written, a write into the BDOS
    #[arg(long, help_heading = "Debugging")]
    pub check: bool,

    /// At the end, show cycles by routine on standard error
    #[arg(long, help_heading = "Debugging")]
    pub profile: bool,

    /// At the end, write the lines and branches that ran, in lcov's format
    #[arg(long, value_name = "FILE", help_heading = "Debugging")]
    pub coverage: Option<PathBuf>,
}

impl Arguments {
    pub fn read() -> Self {
        let mut arguments: Self = parse_literally();
        arguments.claim_trace_kinds();
        arguments
    }

    /// In `--trace bdos` the word is meant as a value, though in `--trace PROG` it is a file.
    fn claim_trace_kinds(&mut self) {
        let Some(word) = std::env::args_os()
            .skip_while(|word| word != "--trace")
            .nth(1)
        else {
            return;
        };
        let kind = |name| Traced::from_str(name, false).ok();
        let kinds = word
            .to_str()
            .and_then(|word| word.split(',').map(kind).collect());
        let position = self.files.iter().position(|file| *file == word);
        if let (Some(kinds), Some(position)) = (kinds, position) {
            self.files.remove(position);
            self.trace = kinds;
        }
    }

    /// What the arrow keys are translated to.
    pub fn arrows(&self) -> Option<Arrows> {
        let of_terminal = self.terminal.map(|kind| Arrows::Of(kind.into()));
        (self.wordstar_keys.then_some(Arrows::WordStar)).or(of_terminal)
    }

    pub fn debugs(&self) -> bool {
        self.debug || !self.commands.is_empty()
    }

    /// Whether anything follows the guest instruction by instruction.
    pub fn monitors(&self) -> bool {
        self.debugs() || !self.trace.is_empty() || self.profile || self.coverage.is_some()
    }

    /// The first flag given that only an emulated machine has.
    pub fn machine_flag(&self) -> Option<&'static str> {
        let flags = [
            ("--scratch", self.scratch),
            ("--target", self.target.is_some()),
            ("--mem", self.mem.is_some()),
            ("--switches", self.switches.is_some()),
            ("--rom", !self.rom.is_empty()),
            ("--load", self.load.is_some()),
            ("--blank", self.blank.is_some()),
            ("--tape", self.tape.is_some()),
            ("--punch", self.punch.is_some()),
        ];
        first_given(&flags)
    }

    /// The first flag given that means nothing to an 8086.
    pub fn flag_for_8080(&self) -> Option<&'static str> {
        first_given(&[
            ("--cpu", self.cpu.is_some()),
            ("--switches", self.switches.is_some()),
            ("--rom", !self.rom.is_empty()),
            ("--load", self.load.is_some()),
            ("--start", self.start.is_some()),
            ("--tape", self.tape.is_some()),
            ("--punch", self.punch.is_some()),
        ])
    }
}

fn first_given(flags: &[(&'static str, bool)]) -> Option<&'static str> {
    flags
        .iter()
        .find_map(|&(flag, is_given)| is_given.then_some(flag))
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Traced {
    /// Each instruction, with the registers before it
    Instructions,
    /// Each IN and OUT
    Ports,
    /// BDOS calls, with their arguments and results
    Bdos,
    /// BIOS calls, likewise
    Bios,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum GuestTerminal {
    /// Lear Siegler's ADM-3A, and the Kaypro's and TeleVideo's additions
    Adm3a,
    /// DEC's VT52, and the Heath H19's additions
    Vt52,
}

impl From<GuestTerminal> for TerminalKind {
    fn from(terminal: GuestTerminal) -> Self {
        match terminal {
            GuestTerminal::Adm3a => Self::Adm3a,
            GuestTerminal::Vt52 => Self::Vt52,
        }
    }
}

/// A control character, or none.
#[derive(Clone, Copy)]
pub struct ExitKey(pub Option<u8>);

impl ExitKey {
    /// Such as `Ctrl-]`.
    pub fn name(self) -> Option<String> {
        self.0.map(|key| format!("Ctrl-{}", char::from(key | 0x40)))
    }
}

fn exit_key(text: &str) -> Result<ExitKey, String> {
    match text.to_ascii_uppercase().as_bytes() {
        b"NONE" => Ok(ExitKey(None)),
        [key @ b'@'..=b'_'] | [b'^', key @ b'@'..=b'_'] => Ok(ExitKey(Some(key & 0x1F))),
        _ => Err("expected a letter, one of @[\\]^_ or `none`".to_owned()),
    }
}

fn byte(text: &str) -> Result<u8, String> {
    let value = address(text)
        .ok()
        .and_then(|value| u8::try_from(value).ok());
    value.ok_or_else(|| "expected a hex byte from 0 to FF".to_owned())
}

fn megahertz(text: &str) -> Result<f64, String> {
    let speed = text
        .parse()
        .ok()
        .filter(|speed| (0.01..=10_000.0).contains(speed));
    speed.ok_or_else(|| "expected megahertz from 0.01 to 10000, such as 2".to_owned())
}
