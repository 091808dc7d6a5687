use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use llr_analysis::Estimate;
use serde_json::Value;

pub const LLR: &str = env!("CARGO_BIN_EXE_llr-under-test");
pub const PHI4: &str = env!("CARGO_BIN_EXE_phi4-under-test");

/// A run of about a second that saves after every round or two.
pub const SMALL_RUN: &str = "lattice = '4x4x4x4'\nplaquette = [0.4, 0.76]\nrounds = 70\ncheckpoint_interval = 0.01\n\
    observables = ['polyakov']\n[windows]\ncount = 9\n[schedule]\nrepeats = 2\noverrelaxation = 5\n";

/// A scratch folder in which commands run.
pub struct Desk(tempfile::TempDir, &'static str);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap(), LLR);
        desk.write("small.toml", SMALL_RUN);
        desk
    }

    /// With a copy of the fixture in the folder `run`.
    pub fn with(fixture: &str) -> Self {
        let desk = Self::new();
        desk.copy_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(fixture), "run");
        desk
    }

    /// The same folder, where commands now go to another program.
    pub fn using(self, program: &'static str) -> Self {
        Self(self.0, program)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn copy_in(&self, folder: &Path, name: &str) {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = format!("{name}/{}", entry.file_name().display());
            match entry.path().is_dir() {
                true => self.copy_in(&entry.path(), &name),
                false => self.write(&name, fs::read(entry.path()).unwrap()),
            }
        }
    }

    pub fn program(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn spawn(&self, line: &str) -> Running {
        Running(Some(self.program(self.1, line).spawn().unwrap()))
    }

    /// Runs a command that must succeed; returns what it wrote to stdout and to stderr.
    #[track_caller]
    pub fn ok(&self, line: &str) -> (String, String) {
        expect_status(self.spawn(line).finish(), 0)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json")).0).unwrap()
    }

    /// Runs a command that must exit 2 and say all of `words`.
    #[track_caller]
    pub fn refused(&self, line: &str, words: &[&str]) {
        let (stdout, stderr) = expect_status(self.spawn(line).finish(), 2);
        assert!(
            stdout.is_empty() && words.iter().all(|word| stderr.contains(word)),
            "llr {line}\n{stderr}"
        );
    }

    /// Everything in a folder's results that does not come from a clock; null before there are any.
    pub fn record(&self, folder: &str) -> Value {
        let Ok(text) = fs::read(self.path(folder).join("results.json")) else { return Value::Null };
        serde_json::from_slice::<Value>(&text).unwrap()["runs"][0]["record"].take()
    }

    pub fn rounds(&self, folder: &str) -> u64 {
        self.record(folder)["rounds"].as_u64().unwrap_or(0)
    }
}

/// A process that does not outlive a failing test.
pub struct Running(pub Option<Child>);

impl Running {
    pub fn has_ended(&mut self) -> bool {
        self.0.as_mut().unwrap().try_wait().unwrap().is_some()
    }

    #[cfg(unix)]
    pub fn id(&self) -> u32 {
        self.0.as_ref().unwrap().id()
    }

    pub fn finish(mut self) -> Output {
        self.0.take().unwrap().wait_with_output().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

#[cfg(unix)]
pub fn signal(name: &str, process: u32) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

#[track_caller]
pub fn expect_status(output: Output, status: i32) -> (String, String) {
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{stdout}\n{stderr}");
    (stdout, stderr)
}

/// The limit only turns a hang into a failure.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(300), "waited in vain");
        std::thread::sleep(Duration::from_micros(300));
    }
}

#[track_caller]
pub fn estimate(json: &Value) -> Estimate {
    serde_json::from_value(json.clone()).unwrap()
}

/// Within four combined errors, with an error of at most `cap`.
#[track_caller]
pub fn assert_agrees(found: &Value, expected: &Estimate, cap: f64) {
    let found = estimate(found);
    assert!(found.error.unwrap() <= cap, "{found}: the error exceeds {cap}");
    assert!(found.pull(expected).unwrap().abs() < 4.0, "{found} disagrees with {expected}");
}
