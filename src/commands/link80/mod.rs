//! The `link80` command: LINK-80 for REL files, and LOAD for HEX and other images.

mod convert;
mod inputs;
mod request;
pub(super) mod tail;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use link80::{Layout, Linker, ProgramKind};

use super::arguments;
use crate::files::{self, Outputs};
use crate::report::{self, Failure};
use convert::{Format, Shape};
use inputs::{Content, Input};
use request::Request;
use tail::{failure, warn};

const MORE_HELP: &str = "\
Switches, in brackets after any file:
  S              search this file as a library
  OP, OS, OR     write PRL, SPR or RSP in place of COM; B is SPR with the data on its own page
  Lhhhh          the address of the first byte
  Phhhh, Dhhhh   the origin of the code, and of COMMON and data
  Gname          start at this public symbol
  Mhhhh          extra memory, for the PRL header
  Q, NL, NR      list names that begin with ?; print no map; write no SYM

Examples:
  link80 'PROG=MAIN,SUB,RT[S]'                  PROG.COM and PROG.SYM
  link80 PROG.HEX                               PROG.COM, as LOAD makes it
  link80 CPM.COM BIOS.HEX -o NEW.COM            one image over another
  link80 MON.HEX --format bin --split 1K        a file for each EPROM
  link80 BOOT.HEX ROM.BIN@F800 -o ALL.HEX";

/// Links REL modules as LINK-80 does, or loads, overlays and converts HEX and other images.
#[derive(Parser)]
#[command(name = "link80", version, after_help = MORE_HELP)]
struct Arguments {
    /// [OUT=]FILE[switches],...: REL or IRL files; or HEX, TAP, COM, PRL and raw FILE@ADDRESS
    #[arg(required = true, value_name = "TAIL")]
    tail: Vec<String>,
    /// The file to write [default: OUT, or the first input, with the format's extension]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: by the output's extension, else com]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write the program despite undefined symbols and the like, and still exit 1
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    shape: Shape,
}

/// Runs the command.
pub fn main() -> ExitCode {
    let arguments = arguments::parse::<Arguments>();
    report::run(|| Job::new(arguments)?.run())
}

struct Job {
    arguments: Arguments,
    request: Request,
    inputs: Vec<Input>,
    format: Format,
    outputs: Outputs,
}

impl Job {
    fn new(arguments: Arguments) -> Result<Self, Failure> {
        let request = Request::parse(&arguments.tail)?;
        let inputs = (request.inputs.iter().map(Input::open)).collect::<Result<Vec<_>, _>>()?;
        // LINK-80 writes its COM file under any name, and BIN and ABS are usual ones.
        let is_link = inputs.iter().any(|input| input.content == Content::Modules);
        let named_in_tail = (request.output.as_ref())
            .and_then(|name| Format::of(Path::new(name)))
            .filter(|&format| !is_link || format == Format::Hex);
        let format = (arguments.format)
            .or(arguments
                .output
                .as_deref()
                .map_or(named_in_tail, Format::of))
            .unwrap_or(match arguments.shape.is_window() {
                true => Format::Bin,
                false => Format::Com,
            });
        arguments.shape.check(format)?;
        arguments.shape.warn_of_idle_options(format, is_link);
        let mut outputs = Outputs::default();
        for input in &inputs {
            outputs.protect(&input.path);
        }
        Ok(Self {
            arguments,
            request,
            inputs,
            format,
            outputs,
        })
    }

    fn run(mut self) -> Result<(), Failure> {
        let is_modules = |input: &&Input| input.content == Content::Modules;
        let modules = self.inputs.iter().find(is_modules);
        let (summary, is_sound) = match (modules, self.inputs.iter().find(|i| !is_modules(i))) {
            (Some(modules), Some(image)) => {
                let (modules, image) = (modules.path.display(), image.path.display());
                let message = format!("{modules} must be linked, but {image} has its addresses");
                return Err(Failure::usage(message).help("link first, and overlay the result"));
            }
            (Some(_), None) => self.link()?,
            (None, _) => self.load()?,
        };
        if is_sound || self.arguments.keep_going {
            self.outputs.commit()?;
            report::print(summary)?;
        }
        is_sound.then_some(()).ok_or_else(Failure::already_shown)
    }

    fn output_path(&self, extension: &str) -> PathBuf {
        let path = match (&self.arguments.output, &self.request.output) {
            (Some(path), _) => path.clone(),
            (None, Some(name)) => tail::named_output(name, extension),
            (None, None) => files::sibling(&self.inputs[0].path, extension),
        };
        let named = path.extension().unwrap_or_default();
        let is_paged = ["PRL", "SPR", "RSP"]
            .iter()
            .any(|paged| named.eq_ignore_ascii_case(paged));
        if is_paged && self.request.layout.kind == ProgramKind::Com {
            report::warning(format!(
                "{} will be a {extension} file; only [OP], [OS] or [OR] adds a relocation bitmap",
                path.display()
            ));
        }
        path
    }

    /// Stages the overlaid images. Returns what to print, and whether all was well.
    fn load(&mut self) -> Result<(String, bool), Failure> {
        if self.request.layout != Layout::default() {
            return Err(Failure::usage(
                "switches in brackets apply only to REL files",
            ));
        }
        let (image, is_sound) = inputs::overlay(&self.inputs)?;
        if let (Format::Com, [only]) = (self.format, &self.inputs[..]) {
            image.to_com().map_err(tail::in_file(&only.path))?;
        }
        let path = self.output_path(self.format.extension());
        let summary =
            (self.arguments.shape).stage(&image, self.format, &path, &mut self.outputs)?;
        Ok((summary, is_sound))
    }

    /// Stages the program and its symbols. Returns what to print, and whether all was well.
    fn link(&mut self) -> Result<(String, bool), Failure> {
        let linker = self.loaded_linker()?;
        let layout = &self.request.layout;
        if self.format != Format::Com && layout.kind != ProgramKind::Com {
            return Err(Failure::usage(
                "a PRL, SPR or RSP file has no other --format",
            ));
        }
        let is_system = matches!(layout.kind, ProgramKind::Spr | ProgramKind::Rsp);
        if is_system && layout.load_address.is_some_and(|address| address != 0) {
            report::warning("as in LINK-80, [L] has no effect on an SPR or RSP file");
        }
        let program = (linker.link_despite_errors(layout)).map_err(|error| failure(&error))?;
        program.warnings().iter().for_each(warn);
        for error in program.errors() {
            failure(error).show();
        }
        let mut summary = match self.request.omits_map {
            true => String::new(),
            false => program.map().to_owned(),
        };
        let path = self.output_path(match self.format {
            Format::Com => layout.kind.extension(),
            format => format.extension(),
        });
        match self.format {
            _ if self.request.omits_program => {}
            Format::Com => self.outputs.add(&path, program.file())?,
            format => {
                let shape = &self.arguments.shape;
                summary += &shape.stage(program.image(), format, &path, &mut self.outputs)?;
            }
        }
        let is_device = path.metadata().is_ok_and(|found| !found.is_file());
        if !self.request.omits_sym && !is_device {
            (self.outputs).add(&files::sibling(&path, "SYM"), program.sym_file())?;
        }
        Ok((summary, program.errors().is_empty()))
    }

    fn loaded_linker(&mut self) -> Result<Linker, Failure> {
        let mut linker = Linker::new();
        for input in &self.inputs {
            let name = input.path.display().to_string();
            let loaded = match input.is_searched {
                true => linker.search(&name, &input.bytes),
                false => linker.load(&name, &input.bytes),
            };
            loaded.map_err(|error| failure(&error))?;
        }
        while let Some(name) = linker.next_request() {
            let path = self.requested_library(&name)?;
            self.outputs.protect(&path);
            (linker.search(&path.display().to_string(), &files::read(&path)?))
                .map_err(|error| failure(&error))?;
        }
        Ok(linker)
    }

    /// Looks beside the first input and in the current folder, and nowhere else: the name comes
    /// from a file, so it may not be a path.
    fn requested_library(&self, name: &str) -> Result<PathBuf, Failure> {
        let beside = self.inputs[0].path.parent().unwrap_or(Path::new(""));
        let is_plain = !name.is_empty() && !name.contains(['/', '\\', ':', '.']);
        ([beside, Path::new("")].iter().filter(|_| is_plain))
            .find_map(|folder| files::find(&folder.join(name), &["REL", "IRL"]).ok())
            .ok_or_else(|| {
                Failure::input(format!(
                    "cannot find {name}.REL, a library that a module asks for"
                ))
            })
    }
}
