//! Gives `llr` damaged input, under a cap on memory and time. It may accept or refuse the input, but
//! must not panic, abort or hang.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::mutate::mutate;
use super::readers::{self, ARGUMENTS, Reader};
use crate::invoke::{AS_LLR, workspace};

const ADDRESS_SPACE_KB: u64 = 1 << 20;
const CPU_SECONDS: u64 = 20;
/// For a hang that uses no processor.
const WALL_TIME: Duration = Duration::from_secs(120);

enum Fate {
    Accepted,
    Refused,
    Failed(String),
}

/// Returns the number of failures. Their folders are kept in `target/torture`.
pub fn run(inputs: usize, only: &str, seed: u64) -> Result<usize> {
    if inputs == 0 {
        return Ok(0);
    }
    let mut failures = 0;
    println!("{:24} {:>9} {:>9} {:>9}", "reader", "accepted", "refused", "FAILED");
    for reader in readers::all()?.iter().filter(|reader| reader.name.contains(only)) {
        let sound = attempt(reader, reader.files[0].1.clone(), "sound")?;
        ensure!(
            matches!(sound, Fate::Accepted),
            "the sound input for `{}` is not accepted",
            reader.name
        );
        let case = |index: usize| {
            let key = crc32fast::hash(format!("{} {seed} {index}", reader.name).as_bytes());
            let random = &mut llr_core::seeded(key.into());
            attempt(
                reader,
                mutate(reader.files[0].1.clone(), reader.format, random),
                &index.to_string(),
            )
        };
        let fates: Vec<Fate> = (0..inputs).into_par_iter().map(case).collect::<Result<_>>()?;
        let mut counts = [0; 3];
        for fate in fates {
            match fate {
                Fate::Accepted => counts[0] += 1,
                Fate::Refused => counts[1] += 1,
                Fate::Failed(report) => {
                    counts[2] += 1;
                    eprintln!("{report}");
                }
            }
        }
        println!("{:24} {:>9} {:>9} {:>9}", reader.name, counts[0], counts[1], counts[2]);
        failures += counts[2];
    }
    Ok(failures)
}

fn attempt(reader: &Reader, damaged: Vec<u8>, label: &str) -> Result<Fate> {
    let scratch = tempfile::tempdir()?;
    let (folder, log) = (scratch.path().join("work"), scratch.path().join("log"));
    lay_out(reader, &damaged, &folder)?;
    let limits = format!("ulimit -v {ADDRESS_SPACE_KB}; ulimit -t {CPU_SECONDS}; exec \"$@\"");
    let mut command = Command::new("sh");
    command.args(["-c", &limits, "sh"]).arg(std::env::current_exe()?).arg(AS_LLR);
    command.args(reader.command.split(' ')).current_dir(&folder).env("RAYON_NUM_THREADS", "1");
    if reader.files[0].0.ends_with(ARGUMENTS) {
        command.args(String::from_utf8_lossy(&damaged).replace('\0', "").lines());
    }
    let command = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&log)?);
    let (mut job, began) = (command.spawn()?, Instant::now());
    while job.try_wait()?.is_none() {
        std::thread::sleep(Duration::from_millis(1));
        if began.elapsed() > WALL_TIME {
            job.kill()?;
        }
    }
    let (status, said) = (job.wait()?, String::from_utf8_lossy(&fs::read(&log)?).into_owned());
    let panic = said.find("panicked at").map(|at| &said[at..]);
    Ok(match status.code().filter(|_| panic.is_none()) {
        // A verification that fails has read its input too.
        Some(0 | 1) if !said.contains("error:") => Fate::Accepted,
        Some(1 | 2) => Fate::Refused,
        _ => {
            let kept = kept_folder(reader, label);
            lay_out(reader, &damaged, &kept)?;
            let words: Vec<&str> = panic.unwrap_or(&said).lines().take(2).collect();
            let (place, words) = (kept.display(), words.join(" "));
            Fate::Failed(format!(
                "in {place}, `llr {}` ends with {status}: {words}",
                reader.command
            ))
        }
    })
}

fn kept_folder(reader: &Reader, label: &str) -> PathBuf {
    let name = reader.name.replace(|sign: char| !sign.is_alphanumeric(), "-");
    workspace().join(format!("target/torture/{name}-{label}"))
}

fn lay_out(reader: &Reader, damaged: &[u8], folder: &Path) -> Result<()> {
    for (index, (name, contents)) in reader.files.iter().enumerate() {
        let path = folder.join(name);
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(path, if index == 0 { damaged } else { contents })?;
    }
    Ok(())
}
