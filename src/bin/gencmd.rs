//! The `gencmd` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::gencmd::main()
}
