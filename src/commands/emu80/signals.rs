//! The signals that ask a program to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// Ctrl-C's signal, which has this number everywhere.
const SIGINT: usize = 2;

/// They are put off until the disks and the terminal are in order. A signal that cannot be caught
/// keeps its usual effect. So does a second one, in case the command is stuck in a write.
#[derive(Clone, Default)]
pub struct Signals {
    caught: Arc<AtomicUsize>,
    is_pending: Arc<AtomicBool>,
}

impl Signals {
    #[cfg(unix)]
    pub fn catch() -> Self {
        use signal_hook::consts::{SIGHUP, TERM_SIGNALS};
        use signal_hook::flag;
        let signals = Self::default();
        for &signal in TERM_SIGNALS.iter().chain(&[SIGHUP]) {
            let _ = flag::register_conditional_default(signal, signals.is_pending.clone());
            let _ = flag::register(signal, signals.is_pending.clone());
            let _ = flag::register_usize(signal, signals.caught.clone(), signal as usize);
        }
        signals
    }

    /// signal-hook will not do here: it misses Ctrl-Break, and ends a program by aborting it.
    #[cfg(windows)]
    pub fn catch() -> Self {
        use winapi::um::consoleapi::SetConsoleCtrlHandler;
        use winapi::um::wincon::{CTRL_C_EVENT, CTRL_CLOSE_EVENT};
        const SIGTERM: usize = 15;
        static SIGNALS: std::sync::LazyLock<Signals> = std::sync::LazyLock::new(Signals::default);

        extern "system" fn handle(event: u32) -> i32 {
            let signal = if event == CTRL_C_EVENT {
                SIGINT
            } else {
                SIGTERM
            };
            if SIGNALS.is_pending.swap(true, Ordering::Relaxed) {
                end_by(signal);
            }
            SIGNALS.caught.store(signal, Ordering::Relaxed);
            // Windows ends the program when this returns, or else after five seconds.
            if event == CTRL_CLOSE_EVENT {
                std::thread::sleep(std::time::Duration::from_secs(5));
            }
            true.into()
        }

        // SAFETY: the handler is a plain function, which Windows calls on a thread of its own.
        #[allow(unsafe_code)]
        let _ = unsafe { SetConsoleCtrlHandler(Some(handle), true.into()) };
        SIGNALS.clone()
    }

    pub fn is_pending(&self) -> bool {
        self.caught.load(Ordering::Relaxed) != 0
    }

    /// Whether the pending signal is Ctrl-C's. If so, it is forgotten.
    pub fn take_interrupt(&self) -> bool {
        let order = Ordering::Relaxed;
        let is_interrupt = (self.caught.compare_exchange(SIGINT, 0, order, order)).is_ok();
        self.is_pending.fetch_and(!is_interrupt, order);
        is_interrupt
    }

    /// Lets a pending signal have its usual effect, so that the parent learns of it.
    pub fn deliver(&self) {
        if let signal @ 1.. = self.caught.load(Ordering::Relaxed) {
            end_by(signal);
        }
    }
}

#[cfg(unix)]
fn end_by(signal: usize) {
    let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
}

#[cfg(windows)]
fn end_by(_signal: usize) {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
}
