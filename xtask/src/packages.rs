//! Checks the crates as strangers get them: packaged, or from a git URL. It tests the last commit.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::invoke::{cargo, json_of, llr, output_of, workspace};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Each library, with an example and something that it prints.
const LIBRARIES: [(&str, &str, &str); 3] = [
    ("llr-core", "xy", "round trips"),
    ("llr-lattice", "wilson_loops", "wilson_3x3"),
    ("llr-analysis", "slopes_to_beta_c", "beta_c 1.0000"),
];
const FORBIDDEN: [&str; 5] = ["clap", "indicatif", "llr-cli", "maud", "plotters"];

struct Scratch {
    folder: tempfile::TempDir,
    url: String,
}

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let checkout = folder.path().join("checkout");
    output_of(Command::new("git").arg("clone").arg(workspace()).arg(&checkout))?;
    let scratch = Scratch { url: format!("file://{}", checkout.display()), folder };

    // Cargo unpacks a version only once for each target folder, so a kept one would test old libraries.
    let mut package = scratch.cargo("package --workspace --target-dir");
    output_of(package.arg(scratch.path("target")).current_dir(&checkout))?;
    println!("ok: cargo package --workspace");
    scratch.check_install("packaged", &mut scratch.install_from_packages()?)?;
    scratch
        .check_install("git", scratch.cargo("install --locked llr-cli --git").arg(&scratch.url))?;
    LIBRARIES
        .into_iter()
        .try_for_each(|(name, example, expected)| scratch.check_alone(name, example, expected))
}

impl Scratch {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Outside the checkout, without its profiles and configuration.
    fn cargo(&self, line: &str) -> Command {
        let mut command = cargo();
        command
            .args(line.split(' '))
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", target())
            .env_remove("RUSTFLAGS");
        command
    }

    /// The unpacked libraries stand in for the registry.
    fn install_from_packages(&self) -> Result<Command> {
        let mut command = self.cargo(&format!("install --path llr-cli-{VERSION}"));
        for name in LIBRARIES.map(|(name, ..)| name).into_iter().chain(["llr-cli"]) {
            let archive = self.path(&format!("target/package/{name}-{VERSION}.crate"));
            output_of(Command::new("tar").arg("-xzf").arg(archive).current_dir(&self.folder))?;
            let unpacked = self.path(&format!("{name}-{VERSION}"));
            for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
                ensure!(unpacked.join(file).exists(), "the package {name} lacks {file}");
            }
            if name != "llr-cli" {
                command
                    .arg("--config")
                    .arg(format!("patch.crates-io.{name}.path='{}'", unpacked.display()));
            }
        }
        Ok(command)
    }

    fn check_install(&self, source: &str, install: &mut Command) -> Result<()> {
        output_of(install.arg("--root").arg(self.path(source)))?;
        let installed = || {
            let mut command = Command::new(self.path(source).join("bin/llr"));
            command.current_dir(self.path(source));
            command
        };
        let run = json_of(installed().args("run --lattice 4x4x4x4 --rounds 40".split(' ')))?;
        ensure!(run["beta_c"]["error"].is_f64(), "the llr from {source} found no beta_c");
        output_of(installed().args(["report", "runs/4x4x4x4"]))?;

        let (theirs, ours) = (json_of(installed().arg("bench"))?, json_of(llr()?.arg("bench"))?);
        let time = |json: &serde_json::Value| {
            json["ns_per_link"]["overrelaxation"].as_f64().context("bench gave no time")
        };
        ensure!(
            theirs["kernel"] == ours["kernel"],
            "the llr from {source} uses the kernel {}",
            theirs["kernel"]
        );
        // A kernel that lost its inlining or its instruction set is many times slower than this.
        ensure!(time(&theirs)? < 3.0 * time(&ours)?, "the llr from {source} is slow: {theirs}");
        println!(
            "ok: cargo install, {source}: {} kernel, {:.2} ns per link",
            theirs["kernel"],
            time(&theirs)?
        );
        Ok(())
    }

    /// Builds and runs a library's example in a project that depends on it alone.
    fn check_alone(&self, name: &str, example: &str, expected: &str) -> Result<()> {
        let project = self.path(&format!("uses-{name}"));
        fs::create_dir_all(project.join("src"))?;
        let package = format!("[package]\nname = 'uses-{name}'\nedition = '2024'\n");
        fs::write(
            project.join("Cargo.toml"),
            format!("{package}[dependencies]\n{name} = {{ git = '{}' }}\n", self.url),
        )?;
        fs::copy(
            self.path("checkout").join(format!("{name}/examples/{example}.rs")),
            project.join("src/main.rs"),
        )?;
        let (printed, _) = output_of(self.cargo("run --release").current_dir(&project))?;
        ensure!(printed.contains(expected), "the example {example} printed:\n{printed}");
        let (tree, _) = output_of(self.cargo("tree --prefix none").current_dir(&project))?;
        let heavy = tree
            .lines()
            .find(|line| FORBIDDEN.iter().any(|crate_name| line.starts_with(crate_name)));
        ensure!(heavy.is_none(), "{name} pulls in {}", heavy.unwrap_or_default());
        println!("ok: a project that depends on {name} alone, by git URL");
        Ok(())
    }
}

/// Kept between runs, and shared by the optimised builds.
fn target() -> PathBuf {
    Path::new(workspace()).join("target/packages")
}
