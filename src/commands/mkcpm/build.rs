//! `mkcpm --target NAME`: builds a boot disk.

use std::path::{Path, PathBuf};

use mkcpm::internal::{
    Container, CopyMode, Depth, Generated, Host, Import, Ingredients, Input, Subject, generate,
};

use super::disks::failure;
use super::targets::{kilobytes, show};
use super::{systems, verify};
use crate::commands::arguments::{self, FileAt};
use crate::files::{self, Outputs};
use crate::report::{self, Failure};

#[derive(clap::Args)]
#[group(id = "build")]
pub struct Arguments {
    /// The machine: a name from `mkcpm targets`, or a folder with a target.toml
    #[arg(short, long, value_name = "NAME", required = true)]
    target: Option<PathBuf>,
    /// The memory size in kilobytes [default: the target's largest]
    #[arg(short, long, value_name = "K", value_parser = kilobytes)]
    mem: Option<u16>,
    /// The image: ImageDisk if it ends in .imd, else raw [default: TARGET-SIZEk.dsk]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Files to put on the disk
    #[arg(long, value_name = "FILE", num_args = 1..)]
    add: Vec<PathBuf>,
    /// Convert every added file as text: CR LF, and a ^Z at the end
    #[arg(long, conflicts_with = "binary")]
    text: bool,
    /// Copy every added file as it is
    #[arg(long)]
    binary: bool,
    /// Leave our utilities off the disk
    #[arg(long)]
    bare: bool,
    /// Your own BIOS: a source, a HEX file, or a raw FILE@ADDRESS
    #[arg(long, value_name = "FILE", value_parser = arguments::file_at)]
    bios: Option<FileAt>,
    /// Your own cold start loader, in the same forms
    #[arg(long, value_name = "FILE", value_parser = arguments::file_at)]
    boot: Option<FileAt>,
    /// Change a setting of the target, or override a symbol of the BIOS and the loader
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = arguments::definition)]
    define: Vec<(String, u16)>,
    /// A further folder in which MACLIB looks for your sources' libraries
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Your own CCP and BDOS: a MOVCPM.COM, a SYSGEN image, a disk with either, or their sources
    #[arg(long, value_name = "FILE", num_args = 1..=2)]
    system: Vec<PathBuf>,
    /// A command that runs at every cold boot
    #[arg(long, value_name = "COMMAND")]
    autorun: Option<String>,
    /// Also write each part's HEX, PRN and SYM, and the SYSGEN image, to this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Do not boot the disk; the checks that need no hardware still run
    #[arg(long)]
    no_verify: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let host = Host::default();
    let target = host.target(arguments.target.as_deref().unwrap_or(Path::new("")))?;
    let mut outputs = Outputs::default();
    let built = generate(&target, &arguments.ingredients(&host, &mut outputs)?)?;
    show(&built.remarks);
    report::print(printable_lines(&built.report()))?;
    let depth = if arguments.no_verify { Depth::Unplugged } else { Depth::Sample };
    verify::prove_aloud(&Subject::built(&built)?, depth)?;

    let path = (arguments.output.clone()).unwrap_or_else(|| built.setup.file_name().into());
    outputs.add_image(&path, &built.disk.export(Container::for_path(&path)).map_err(failure)?)?;
    if let Some(folder) = &arguments.keep {
        keep(&built, folder, &mut outputs)?;
    }
    host.files_read().iter().for_each(|input| outputs.protect(input));
    outputs.commit()?;
    let caveat = if arguments.no_verify { ", which has not been booted" } else { "" };
    report::print(printable_lines(&format!("wrote    {}{caveat}\n", path.display())))
}

/// Text with names and descriptions from the user's files in it.
pub fn printable_lines(text: &str) -> String {
    text.lines().map(|line| report::printable(line) + "\n").collect()
}

/// Reads what `--bios` or `--boot` names.
pub fn input(host: &Host, typed: &FileAt, includes: &[PathBuf]) -> Result<Input, Failure> {
    let extensions: &[&str] = if typed.address.is_some() { &["BIN"] } else { &["ASM", "HEX"] };
    Ok(host.input(&files::find(&typed.path, extensions)?, typed.address, includes)?)
}

impl Arguments {
    fn ingredients(&self, host: &Host, outputs: &mut Outputs) -> Result<Ingredients, Failure> {
        let part = |typed: &Option<FileAt>| typed.as_ref().map(|typed| input(host, typed, &self.include)).transpose();
        let mode = match (self.text, self.binary) {
            (true, _) => CopyMode::Text,
            (_, true) => CopyMode::Binary,
            _ => CopyMode::Automatic,
        };
        let mut files = Vec::new();
        for typed in &self.add {
            let path = files::find(typed, &["COM"])?;
            files.push(Import::new(&path, files::read(&path)?, mode).map_err(failure)?);
            outputs.protect(&path);
        }
        let extensions = [&["COM", "SYS"], super::disks::DISK_EXTENSIONS, &["ASM", "MAC"]].concat();
        let system_files = (self.system.iter().map(|typed| files::find(typed, &extensions))).collect::<Result<Vec<_>, _>>()?;
        system_files.iter().for_each(|path| outputs.protect(path));
        Ok(Ingredients {
            memory: self.mem,
            defines: self.define.clone(),
            bios: part(&self.bios)?,
            boot: part(&self.boot)?,
            system: (!system_files.is_empty()).then(|| systems::load(&system_files)).transpose()?,
            files,
            is_bare: self.bare,
            autorun: self.autorun.clone(),
        })
    }
}

fn keep(built: &Generated, folder: &Path, outputs: &mut Outputs) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| files::io_failure("make the folder", folder, &error))?;
    (built.by_products()?.iter()).try_for_each(|(name, bytes)| outputs.add(&folder.join(name), bytes))
}
