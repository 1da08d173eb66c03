//! The `emu80` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::emu80::main()
}
