//! Where the guest's output goes: standard output, its trace, and files for the printer and the punch.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use base::Error;
use base::files::{HostFiles, is_same_file};
use emu80::internal::{Cable, Debugger, Painter, Terminal};

use super::arguments::Arguments;
use super::terminal;
use crate::report::{self, Failure};

pub struct GuestOutput {
    pub is_terminal: bool,
    /// Nobody reads the output or the trace any more.
    pub is_closed: bool,
    /// The guest has left the cursor within a line.
    pub is_mid_line: bool,
    mask: u8,
    translator: Option<Terminal>,
    /// For a person at a terminal. A script or the debugger gets a video board's text instead.
    painter: Option<Painter>,
    files: Vec<(Cable, PathBuf, File)>,
}

impl GuestOutput {
    /// Opens the files, none of which may be one of `inputs`.
    pub fn open(arguments: &Arguments, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let mut files = Vec::new();
        for (cable, path) in [
            (Cable::Printer, &arguments.printer),
            (Cable::Tape, &arguments.punch),
        ] {
            if let Some(path) = path {
                files.push((cable, path.clone(), open_to_append(path, inputs)?));
            }
        }
        let is_terminal = io::stdout().is_terminal();
        if is_terminal {
            report::enable_escape_sequences();
        }
        // A Windows console refuses bytes that are not UTF-8.
        let is_seven_bit = arguments.seven_bit || (cfg!(windows) && is_terminal);
        let is_watched = is_terminal && arguments.run.is_empty() && !arguments.debugs();
        let caption = (arguments.exit_key.name()).map_or(String::new(), |key| key + " exits");
        Ok(Self {
            painter: is_watched.then(|| Painter::new(caption)),
            is_terminal,
            is_closed: false,
            is_mid_line: false,
            mask: if is_seven_bit { 0x7F } else { 0xFF },
            translator: (arguments.terminal)
                .map(|kind| Terminal::new(kind.into(), terminal::rows())),
            files,
        })
    }

    /// Passes on all that the guest has sent.
    pub fn drain(&mut self, debugger: &mut Debugger) -> Result<(), Failure> {
        let machine = &mut debugger.session.machine;
        for cable in [Cable::Printer, Cable::Tape] {
            let bytes = machine.line_mut(cable).take_output();
            if let Some((_, path, file)) = self.files.iter_mut().find(|file| file.0 == cable) {
                (file.write_all(&bytes)).map_err(|error| Error::io("write", path, &error))?;
            }
        }
        if let Some(trace) = (debugger.monitor.as_mut()).and_then(|monitor| monitor.trace.as_mut())
        {
            let trace = trace.take();
            let written = io::stderr().write_all(terminal::for_standard_error(trace).as_bytes());
            self.is_closed |= written.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe);
        }
        let mut bytes = machine.line_mut(Cable::Console).take_output();
        if let Some(painter) = &mut self.painter
            && let Some(screen) = machine.screen()
        {
            let codes = painter.update(screen, terminal::rows);
            return self.show(codes.as_bytes());
        }
        bytes.iter_mut().for_each(|byte| *byte &= self.mask);
        if let Some(translator) = &mut self.translator {
            bytes = translator.translate(&bytes);
        }
        self.show(&bytes)
    }

    /// Undoes the modes that the guest has set on a translated screen.
    pub fn restore_screen(&mut self) -> Result<(), Failure> {
        let bytes = self.translator.as_mut().map(Terminal::restore);
        let is_mid_line = self.is_mid_line;
        self.show(&bytes.unwrap_or_default())?;
        self.is_mid_line = is_mid_line;
        Ok(())
    }

    pub fn show(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let Some(&last) = bytes.last() else {
            return Ok(());
        };
        self.is_mid_line = last != b'\n';
        let mut screen = io::stdout().lock();
        match screen.write_all(bytes).and_then(|()| screen.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_closed = true,
            Err(error) => return Err(Error::io("write", "standard output".as_ref(), &error).into()),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn finish_line(&mut self) -> Result<(), Failure> {
        self.show(if self.is_mid_line { b"\n" } else { b"" })
    }
}

fn open_to_append(path: &Path, inputs: &[PathBuf]) -> Result<File, Failure> {
    let is_same = |input: &PathBuf| is_same_file(input, path);
    if path.is_file() && inputs.iter().any(is_same) {
        let message = format!("{} is both an input and an output", path.display());
        return Err(Failure::input(message).help("choose another name for the output"));
    }
    let file = HostFiles.append(path);
    Ok(file.map_err(|error| Error::io("write", path, &error))?)
}
