//! The `asm80` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::asm80::main()
}
