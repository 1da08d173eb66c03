//! The `dis80` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::dis80::main()
}
