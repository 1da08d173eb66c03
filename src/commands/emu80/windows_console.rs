//! Makes a Windows console behave as a terminal does.
//!
//! The standard library's reads will not do for a guest's keys. They take Ctrl-Z for the end of the
//! input and miss the arrows, and one that is begun for a line still waits for Return after the
//! console has become raw. So single keys are read at all times, and lines are put together here.

use std::io;

use crossterm_winapi::{Console, ConsoleMode, Handle, InputRecord, KeyEventRecord};
use winapi::um::synchapi::WaitForSingleObject;
use winapi::um::winbase::{INFINITE, WAIT_FAILED};

/// Whether standard input is a console. Git Bash's terminal, for one, is a pipe.
pub fn is_input() -> bool {
    Handle::input_handle().is_ok_and(|handle| ConsoleMode::from(handle).mode().is_ok())
}

/// Waits for keys, and gives all that have come.
pub fn read_keys() -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    while text.is_empty() {
        for event in read_events()? {
            if let InputRecord::KeyEvent(key) = event
                && key.key_down
            {
                text.extend(characters(&key).repeat(key.repeat_count.into()));
            }
        }
    }
    Ok(String::from_utf16_lossy(&text).into_bytes())
}

/// Waits without reading: under Wine, a read that outlives the program blocks the shell's next one.
fn read_events() -> io::Result<Vec<InputRecord>> {
    let console = Handle::input_handle()?;
    // SAFETY: the handle is that of standard input, which is never closed.
    #[allow(unsafe_code)]
    let status = unsafe { WaitForSingleObject(*console, INFINITE) };
    if status == WAIT_FAILED {
        return Err(io::Error::last_os_error());
    }
    Console::from(console).read_console_input()
}

/// The line that is being typed at a prompt.
#[derive(Default)]
pub struct Line(String);

impl Line {
    /// Edits and echoes the line. Gives the lines that `keys` finish, or `None` if they end the input.
    pub fn press(&mut self, keys: &[u8]) -> Option<Vec<u8>> {
        const RUB_OUT: &str = "\x08 \x08";
        let (mut finished, mut echo) = (Vec::new(), String::new());
        let keys = String::from_utf8_lossy(keys);
        let mut keys = keys.chars();
        while let Some(key) = keys.next() {
            match key {
                '\r' | '\n' => {
                    finished.extend(std::mem::take(&mut self.0).bytes().chain([b'\n']));
                    echo += "\r\n";
                }
                '\x08' | '\x7F' => echo.extend(self.0.pop().map(|_| RUB_OUT)),
                '\x04' | '\x1A' if self.0.is_empty() && finished.is_empty() => return None,
                // An arrow or the like: its last character is the first letter or tilde.
                '\x1B' if keys.next().is_some() => _ = keys.find(|&key| key >= '@'),
                _ if key.is_control() && key != '\t' => {}
                _ => {
                    let key = if key == '\t' { ' ' } else { key };
                    self.0.push(key);
                    echo.push(key);
                }
            }
        }
        if let Ok(screen) = Handle::current_out_handle() {
            let _ = Console::from(screen).write_char_buffer(echo.as_bytes());
        }
        Some(finished)
    }
}

/// What xterm sends for a key, in UTF-16.
fn characters(key: &KeyEventRecord) -> Vec<u16> {
    const EITHER_CTRL: u32 = 0x0C;
    const EITHER_ALT: u32 = 0x03;
    if key.u_char != 0 {
        return vec![key.u_char];
    }
    let holds = |keys| key.control_key_state.has_state(keys);
    let sequence = match key.virtual_key_code {
        // With Alt, the keypad spells a character's number; and Ctrl with Alt is AltGr.
        _ if holds(EITHER_ALT) => "",
        0x21 => "\x1b[5~", // Page Up
        0x22 => "\x1b[6~", // Page Down
        0x23 => "\x1b[F",  // End
        0x24 => "\x1b[H",  // Home
        0x25 => "\x1b[D",  // left
        0x26 => "\x1b[A",  // up
        0x27 => "\x1b[C",  // right
        0x28 => "\x1b[B",  // down
        0x2D => "\x1b[2~", // Insert
        0x2E => "\x1b[3~", // Delete
        0x70 => "\x1bOP",  // F1
        0x71 => "\x1bOQ",  // F2
        0x72 => "\x1bOR",  // F3
        0x73 => "\x1bOS",  // F4
        // Ctrl-@ is on the key for 2.
        0x32 if holds(EITHER_CTRL) => "\0",
        _ => "",
    };
    sequence.encode_utf16().collect()
}

/// While the screen is raw, a line feed does not return to the margin. Guests move the cursor down
/// with it.
pub fn set_raw_output(is_raw: bool) -> io::Result<()> {
    const DISABLE_NEWLINE_AUTO_RETURN: u32 = 8;
    let screen = ConsoleMode::from(Handle::current_out_handle()?);
    let usual = screen.mode()? & !DISABLE_NEWLINE_AUTO_RETURN;
    screen.set_mode(match is_raw {
        true => usual | DISABLE_NEWLINE_AUTO_RETURN,
        false => usual,
    })
}
