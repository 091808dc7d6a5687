//! The `llr` command, for the tests of this package.

fn main() -> std::process::ExitCode {
    llr_cli::main(std::env::args_os())
}
