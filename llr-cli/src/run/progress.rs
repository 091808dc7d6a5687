//! A bar on a terminal; elsewhere a plain line now and then.

use std::io::IsTerminal;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};

use crate::console;

const STEPS: u64 = 1000;

pub struct Progress {
    bar: Option<ProgressBar>,
    began: Instant,
    next_line: f64,
}

impl Progress {
    /// A `silent` one is for the ranks other than the first.
    pub fn new(silent: bool) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = (!silent && std::io::stderr().is_terminal())
            .then(|| ProgressBar::new(STEPS).with_style(style));
        let bar = bar.filter(|bar| !bar.is_hidden());
        Self { bar, began: Instant::now(), next_line: if silent { f64::INFINITY } else { 1.0 } }
    }

    pub fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    pub fn show(&mut self, state: &str, seconds_left: Option<f64>) {
        let elapsed = self.elapsed();
        let left = seconds_left
            .map_or_else(String::new, |left| format!(", {} left", console::duration(left)));
        if let Some(bar) = &self.bar {
            bar.set_position(
                seconds_left.map_or(0, |left| (STEPS as f64 * elapsed / (elapsed + left)) as u64),
            );
            bar.set_message(format!("{state}{left}"));
        } else if elapsed >= self.next_line {
            console::note(format!("[{}] {state}{left}", console::duration(elapsed)));
            self.next_line = elapsed + (0.5 * elapsed).clamp(5.0, 600.0);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
