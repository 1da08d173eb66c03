//! A command's manual page.

use std::io;

use clap::Command;
use clap_mangen::Man;

/// The page in roff. Each subcommand has a section, in place of the page of its own that clap's
/// list of them would refer to.
pub fn render(command: Command, page: &mut Vec<u8>) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let whole = Man::new(command.clone());
    if !command.has_subcommands() {
        return whole.render(page);
    }
    whole.render_title(page)?;
    whole.render_name_section(page)?;
    describe(&command, page)?;
    for subcommand in command.get_subcommands().filter(|each| !each.is_hide_set()) {
        let mut sections = Vec::new();
        describe(subcommand, &mut sections)?;
        let title = format!("{} {}", command.get_name(), subcommand.get_name()).to_uppercase();
        let subsections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
        page.extend(format!(".SH {title}\n{subsections}").bytes());
    }
    whole.render_version_section(page)
}

fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let sections = Man::new(command.clone());
    sections.render_synopsis_section(page)?;
    sections.render_description_section(page)?;
    sections.render_options_section(page)?;
    if command.get_after_help().is_some() {
        sections.render_extra_section(page)?;
    }
    Ok(())
}
