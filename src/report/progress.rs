//! A progress bar for work that turns out to be slow.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Drawn on standard error if that is a terminal, and only once the work has taken a second.
pub struct Progress {
    bar: ProgressBar,
    hidden_since: Option<Instant>,
}

impl Progress {
    /// Starts the clock for work that is shown as `label`.
    pub fn new(label: &str) -> Self {
        let bar = ProgressBar::hidden().with_style(style("{msg} [{bar:30}] {percent}%"));
        Self {
            bar: bar.with_message(label.to_owned()),
            hidden_since: Some(Instant::now()),
        }
    }

    /// Says that `done` of `total` units are finished.
    pub fn update(&mut self, done: u64, total: u64) {
        self.bar.set_length(total);
        self.show(done);
    }

    /// Says that `done` bytes of an unknown number are finished.
    pub fn count_bytes(&mut self, done: u64) {
        if self.bar.position() == 0 {
            self.bar.set_style(style("{msg} {spinner} {pos} bytes"));
        }
        self.show(done);
    }

    fn show(&mut self, done: u64) {
        let is_slow = |start: &mut Instant| start.elapsed() >= Duration::from_secs(1);
        if self.hidden_since.take_if(is_slow).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.set_position(done);
    }
}

fn style(template: &'static str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    style.progress_chars("=> ")
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
