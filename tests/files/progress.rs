//! A slow command on a pseudo-terminal, which util-linux's `script` provides.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Folder, have};

/// A named pipe keeps each command waiting for its input until the test has seen it show progress.
#[test]
fn a_slow_command_shows_progress_and_erases_it_before_it_speaks() {
    const ERASE_LINE: &str = "\r\x1B[K";
    if !have("script") {
        return;
    }
    let folder = Folder::new();
    folder.run("mkfifo SLOW.IN").succeeds();
    for (command, label) in [("asm80", "assembling"), ("mkcpm ls", "working")] {
        let line = format!("timeout --foreground 60 {command} SLOW.IN");
        let mut terminal = (folder.command("script").args(["-qec", &line, "/dev/null"]))
            .envs([("SHELL", "/bin/sh"), ("TERM", "xterm"), ("NO_COLOR", "1")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut screen, mut seen) = (terminal.stdout.take().unwrap(), Vec::new());
        while !seen.ends_with(label.as_bytes()) {
            let mut byte = [0];
            screen.read_exact(&mut byte).expect("it shows no progress");
            seen.extend(byte);
        }
        folder.write("SLOW.IN", " JMP NOWHERE\n");
        let mut rest = String::new();
        screen.read_to_string(&mut rest).unwrap();
        assert_eq!(terminal.wait().unwrap().code(), Some(1));
        let (before, after) = rest.split_once("error").expect(&rest);
        assert!(before.ends_with(ERASE_LINE), "{rest:?}");
        assert!(!after.contains(label), "{rest:?}");
    }
}
