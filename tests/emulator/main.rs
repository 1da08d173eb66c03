//! The `emu80` command and the test harness, as users meet them.

#[path = "../support/mod.rs"]
mod support;

mod calls;
mod check;
mod check86;
mod debugger;
mod debugger86;
mod disassembly86;
mod disks;
mod drivers;
mod folders;
mod fuzz;
mod guest;
mod harness;
mod history;
mod linked;
mod listings;
mod listings86;
mod programs;
mod reports;
mod storage;
#[cfg(target_os = "linux")]
mod terminal;
mod translation;
mod z80;

use std::io::Read;
use std::process::{Child, Stdio};

use asm80::{Assembler, Assembly};

use support::Folder;

/// Prints three stars through a routine that calls another, and ends.
const STARS: &str = "\
BDOS\tEQU\t5
\tORG\t100H
START:\tMVI\tB,3
AGAIN:\tCALL\tSTAR
\tDCR\tB
\tJNZ\tAGAIN
\tRET
STAR:\tLXI\tH,COUNT
\tINR\tM
\tMVI\tE,'*'
\tCALL\tPUT
\tRET
PUT:\tPUSH\tB
\tMVI\tC,2
\tCALL\tBDOS
\tPOP\tB
\tRET
UNUSED:\tOUT\t7
\tHLT
COUNT:\tDB\t0
\tEND
";

/// Reads keys, which the BDOS echoes, up to a full stop.
const ECHO: &str = "\
\tORG\t100H
NEXT:\tMVI\tC,1
\tCALL\t5
\tCPI\t'.'
\tJNZ\tNEXT
\tRET
\tEND
";

/// Sets up the IMSAI's console, and defines PUT and GET for it.
const CONSOLE: &str = "\
\tLXI\tSP,1000H
\tMVI\tA,4EH
\tOUT\t3
\tMVI\tA,37H
\tOUT\t3
\tJMP\tMAIN
PUT:\tIN\t3
\tRRC
\tJNC\tPUT
\tMOV\tA,C
\tOUT\t2
\tRET
GET:\tIN\t3
\tANI\t2
\tJZ\tGET
\tIN\t2
\tRET
MAIN:
";

fn assemble(source: &str) -> Assembly {
    let assembly = Assembler::new()
        .listing(true)
        .assemble("TEST.ASM", source.as_bytes());
    assert!(assembly.succeeded(), "{}", assembly.render(false));
    assembly
}

/// A folder with NAME.ASM and NAME.COM.
fn folder_with(name: &str, source: &str) -> Folder {
    let folder = Folder::new();
    folder.write(&format!("{name}.ASM"), source);
    folder.write(&format!("{name}.COM"), assemble(source).binary());
    folder
}

/// An `emu80` that goes on running, with pipes for its input and output.
struct Running(Child);

impl Running {
    fn start(folder: &Folder, arguments: &str) -> Self {
        let mut command = folder.command("emu80");
        command.args(support::split_words(arguments));
        Self(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    fn press(&mut self, keys: &[u8]) {
        std::io::Write::write_all(self.0.stdin.as_mut().unwrap(), keys).unwrap();
    }

    fn expect(&mut self, text: &[u8]) {
        let mut seen = Vec::new();
        while !seen.ends_with(text) {
            let mut byte = [0];
            let read = self.0.stdout.as_mut().unwrap().read_exact(&mut byte);
            assert!(read.is_ok(), "it has ended after {}", seen.escape_ascii());
            seen.extend(byte);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
