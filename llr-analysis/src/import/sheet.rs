//! What one file says about the windows, before conventions are applied.

use std::path::PathBuf;

use super::{Normalisation, Sign};

/// One window's last slope in a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Entry {
    pub energy: f64,
    pub slope: f64,
    pub error: Option<f64>,
    pub width: Option<f64>,
    /// Of the entries of one window in the files of one repeat, the greatest is the latest.
    pub age: Age,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Age {
    /// The batch job that wrote it.
    pub job: u64,
    /// False once a later job has started again from before it.
    pub standing: bool,
    /// The restart, whether it is past Newton-Raphson, and the iteration.
    pub step: (u64, bool, u64),
}

/// One repeat, or the part of it that some of its replicas saw.
#[derive(Clone, Debug, Default)]
pub(super) struct Sheet {
    pub path: PathBuf,
    pub layout: String,
    pub entries: Vec<Entry>,
    /// For a history of iterates: the number of replicas that it follows.
    pub replicas: Option<usize>,
    /// The batch jobs that have written to the file.
    pub jobs: u64,
    pub sign: Option<Sign>,
    pub normalisation: Option<Normalisation>,
    pub plaquettes: Option<f64>,
    pub extents: Option<Vec<usize>>,
}

impl Sheet {
    /// Keeps only the latest entry of each window, and sorts them by energy.
    pub fn keep_latest(&mut self) {
        self.entries.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        self.entries.dedup_by(|next, kept| {
            let same = same_energy(next.energy, kept.energy);
            if same && next.age >= kept.age {
                *kept = *next;
            }
            same
        });
    }
}

/// Codes print the same centre with different numbers of digits.
pub(super) fn same_energy(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-8 * a.abs().max(b.abs())
}
