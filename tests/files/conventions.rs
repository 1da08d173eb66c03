//! Help, exit statuses, names and pipes.

use std::process::Stdio;

use crate::support::Folder;

const COMMANDS: [&str; 10] = [
    "asm80", "asm86", "link80", "lib80", "gencmd", "lmcmd", "gendef", "mkcpm", "emu80", "dis80",
];

#[test]
fn the_manual_page_has_each_subcommands_flags() {
    (Folder::new().run("mkcpm --manual").succeeds())
        .prints(".SH MKCPM SEND")
        .prints(r"\-\-baud");
}

#[test]
fn every_command_describes_itself() {
    let folder = Folder::new();
    for command in COMMANDS {
        let run = |flags| folder.run(&format!("{command} {flags}"));
        run("--help").succeeds().prints("Example");
        run("--version")
            .succeeds()
            .prints(&format!("{command} {}", env!("CARGO_PKG_VERSION")));
        run("--manual")
            .succeeds()
            .prints(&format!(".TH {command} 1"));
        for shell in ["bash", "zsh", "fish", "powershell"] {
            let line = format!("{command} --completions {shell}");
            folder.run(&line).succeeds().prints(command);
        }
    }
}

#[test]
fn a_wrong_command_line_is_status_2_and_a_missing_file_status_1() {
    let folder = Folder::new();
    for command in COMMANDS {
        folder.run(command).exits(2);
        folder.run(&format!("{command} --no-such-flag")).exits(2);
        let verb = match command {
            "mkcpm" => "ls",
            "lib80" => "JOINED=",
            _ => "",
        };
        folder
            .run(&format!("{command} {verb} ABSENT"))
            .exits(1)
            .says("ABSENT");
    }
}

#[test]
fn a_name_cannot_drive_the_terminal() {
    let folder = Folder::new();
    for command in ["asm80", "mkcpm ls", "emu80", "dis80"] {
        let ran = folder.run(&format!("{command} 'A\x1B[2J'")).exits(1);
        assert!(!ran.stderr.contains('\x1B'), "{ran}");
    }
}

#[test]
fn a_closed_pipe_is_not_an_error() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("mkcpm");
    command
        .args(["--target", "imsai", "--mem", "48"])
        .stdout(writer)
        .stderr(Stdio::piped());
    let output = command.output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
    assert!(folder.has("imsai-48k.dsk"));
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = Folder::new();
    folder.write("SOURCE.HEX", "\tNOP\n");
    folder
        .run("asm80 SOURCE.HEX")
        .exits(1)
        .says("would replace the input");
    assert_eq!(folder.text("SOURCE.HEX"), "\tNOP\n");
}
