//! The tests of `llr-lattice` on 64-bit ARM. They hold every kernel of the processor against the
//! scalar reference, and one of them fails unless NEON is among those.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::invoke::{cargo, output_of, workspace};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// The first that has the target's library is used. The second is Debian's.
const COMPILERS: [&str; 2] = ["rustc", "/usr/bin/rustc"];
const SETUP: &str = "install gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user. Then either \
    `rustup target add aarch64-unknown-linux-gnu`, or on Debian `dpkg --add-architecture arm64` and \
    install rustc-web and libstd-rust-web-dev:arm64";

#[derive(clap::Args)]
pub struct Options {
    /// Leave out the statistical tests, which take most of the time under emulation
    #[arg(long)]
    quick: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let mut tests = cargo();
    tests.current_dir(workspace()).args("test --release --package llr-lattice --tests".split(' '));
    if !cfg!(target_arch = "aarch64") {
        for tool in [LINKER, EMULATOR] {
            output_of(Command::new(tool).arg("--version")).context(SETUP)?;
        }
        let compiler = COMPILERS.into_iter().find(|&own| has_target(own)).context(SETUP)?;
        let setting = |name: &str| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{name}");
        tests
            .args(["--target", TARGET, "--target-dir", "target/neon"])
            .env("RUSTC", compiler)
            .env(setting("LINKER"), LINKER)
            .env(setting("RUNNER"), format!("{EMULATOR} -L {}", libraries()));
    }
    if options.quick {
        tests.args(["--", "--skip", "sampling::"]);
    }
    ensure!(tests.status()?.success(), "the kernels' tests fail on ARM");
    Ok(())
}

fn has_target(compiler: &str) -> bool {
    let mut question = Command::new(compiler);
    let answer = output_of(question.args(["--print", "target-libdir", "--target", TARGET]));
    answer.is_ok_and(|(folder, _)| Path::new(folder.trim()).exists())
}

/// Where the emulator finds the C library. The loader of one copy cannot load another, and it
/// prefers the system's own, which Debian's Rust for ARM brings with it.
fn libraries() -> &'static str {
    if Path::new("/lib/ld-linux-aarch64.so.1").exists() { "/" } else { "/usr/aarch64-linux-gnu" }
}
