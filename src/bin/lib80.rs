//! The `lib80` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::lib80::main()
}
