//! `mkcpm targets` and `mkcpm new`.

use std::path::{Path, PathBuf};

use base::files::Inputs;
use mkcpm::internal::{Choices, Target};

use super::build::make_folder;
use super::events::print_lines;
use crate::commands::arguments;
use crate::files::Outputs;
use crate::report::Failure;

const TARGETS_EXAMPLES: &str = "\
Examples:
  mkcpm targets          every machine
  mkcpm targets imsai    one of them, with the settings that -D can change";

const NEW_EXAMPLES: &str = "\
Example:
  mkcpm new mine --from imsai    then edit, and build with: mkcpm --target ./mine --mem 48";

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the machines: their media, memory range, and what each is checked against
    #[command(after_help = TARGETS_EXAMPLES)]
    Targets {
        /// Show only this target, or this folder, with its settings
        #[arg(value_name = "NAME", group = "one")]
        name: Option<PathBuf>,
        /// The same as NAME
        #[arg(short, long, value_name = "NAME", group = "one")]
        target: Option<PathBuf>,
        /// Show that target with this setting changed
        #[arg(short = 'D', long, value_name = "NAME=VALUE", value_parser = arguments::definition)]
        #[arg(requires = "one")]
        define: Vec<(String, u16)>,
    },
    /// Copy a target to a folder, to make a machine of your own from it
    #[command(after_help = NEW_EXAMPLES)]
    New {
        /// The folder to make
        folder: PathBuf,
        /// The target to copy
        #[arg(short = 't', long, visible_alias = "target")]
        #[arg(value_name = "NAME", default_value = "imsai")]
        from: String,
        /// Give a setting this default in the copy
        #[arg(short = 'D', long, value_name = "NAME=VALUE", value_parser = arguments::definition)]
        define: Vec<(String, u16)>,
    },
}

pub fn run(command: Command) -> Result<(), Failure> {
    let lines = match command {
        Command::Targets {
            name,
            target,
            define,
        } => match name.or(target) {
            Some(typed) => describe(&open(&typed)?, &define)?,
            None => list()?,
        },
        Command::New {
            folder,
            from,
            define,
        } => copy(&Target::builtin(&from)?, &define, &folder)?,
    };
    print_lines(&lines.join("\n"))
}

/// A built-in target by its name, or the user's by its folder.
pub fn open(typed: &Path) -> Result<Target, Failure> {
    Ok(Target::open(&Inputs::host(), typed)?)
}

/// Reads `--mem`.
pub fn kilobytes(text: &str) -> Result<u16, String> {
    (text.strip_suffix(['K', 'k']).unwrap_or(text).parse())
        .map_err(|_| "expected whole kilobytes, such as 48".to_owned())
}

fn list() -> Result<Vec<String>, Failure> {
    let summary = |target: &Target| Ok(target.setup(&Choices::default())?.summary());
    let summaries: Result<Vec<_>, Failure> = Target::builtins()?.iter().map(summary).collect();
    Ok(summaries?.join(&String::new()))
}

fn describe(target: &Target, defines: &[(String, u16)]) -> Result<Vec<String>, Failure> {
    let setup = target.setup(&Choices::defining(defines))?;
    setup.require_only_settings()?;
    let mut lines = setup.summary();
    for (index, setting) in setup.settings.iter().enumerate() {
        let heading = if index == 0 { "-D" } else { "" };
        let definition = format!("{}={}", setting.name(), setting.spell(setting.value()));
        let line = format!("  {heading:9}{definition:20}{}", setting.about());
        lines.push(line.trim_end().to_owned());
    }
    Ok(lines)
}

fn copy(target: &Target, defines: &[(String, u16)], folder: &Path) -> Result<Vec<String>, Failure> {
    if folder
        .read_dir()
        .is_ok_and(|mut entries| entries.next().is_some())
    {
        return Err(Failure::input(format!("{} is not empty", folder.display()))
            .help("choose a new folder"));
    }
    let copies = target.files_to_copy(defines)?;
    make_folder(folder)?;
    let mut outputs = Outputs::default();
    for file in &copies {
        outputs.add(&folder.join(file.base_name()), &file.bytes)?;
    }
    outputs.commit()?;
    let names: Vec<_> = copies.iter().map(|file| file.base_name()).collect();
    let is_bare_name = folder.components().count() == 1 && folder.file_name().is_some();
    let typed = if is_bare_name {
        format!("./{}", folder.display())
    } else {
        folder.display().to_string()
    };
    Ok(vec![
        format!("{}: {}", folder.display(), names.join(" ")),
        format!(
            "build it with: mkcpm --target {}",
            base::shell::quoted_file(typed)
        ),
    ])
}
