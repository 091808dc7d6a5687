//! The `llr` command.

fn main() -> std::process::ExitCode {
    llr_cli::main(std::env::args_os())
}
