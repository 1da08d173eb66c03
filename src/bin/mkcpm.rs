//! The `mkcpm` command.

fn main() -> std::process::ExitCode {
    cpmforge::commands::mkcpm::main()
}
