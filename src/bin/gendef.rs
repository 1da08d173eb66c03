//! The `gendef` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::gendef::main()
}
