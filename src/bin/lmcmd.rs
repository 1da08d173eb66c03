//! The `lmcmd` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::lmcmd::main()
}
