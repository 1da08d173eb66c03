//! The `link80` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::link80::main()
}
