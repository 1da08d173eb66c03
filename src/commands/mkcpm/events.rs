//! Prints what a build or a proof reports, as it happens.

use mkcpm::internal::Event;

use crate::report::{self, Failure, Progress};

/// Runs `job`, and prints each of its events. `heading` stands before the first step that passes.
pub fn print_events<T>(
    mut heading: &str,
    job: impl FnOnce(&mut dyn FnMut(Event)) -> Result<T, base::Error>,
) -> Result<T, Failure> {
    let (mut progress, mut failure) = (None, None);
    let mut print = |text: &str| failure = failure.take().or(print_lines(text).err());
    let result = job(&mut |event| match event {
        Event::Report(lines) => print(&lines),
        Event::LaidOut(layout) => print(&layout.to_string()),
        Event::Failed { .. } => {}
        Event::Passed { step, finding } => {
            progress = None;
            print(&format!(
                "{:9}ok  {step:13}{finding}",
                std::mem::take(&mut heading)
            ));
        }
        Event::Diagnostic(diagnostic) => report::show(&[diagnostic]),
        Event::Progress { done, total } => {
            let bar = progress.get_or_insert_with(|| Progress::new("trying records"));
            bar.update(done as u64, total as u64);
        }
    });
    drop(progress);
    let value = result?;
    failure.map_or(Ok(value), Err)
}

/// Prints lines that may hold names and descriptions from the user's files.
pub fn print_lines(text: &str) -> Result<(), Failure> {
    let lines = text.lines().map(|line| report::printable(line) + "\n");
    report::print(lines.collect::<String>().as_bytes())
}
