//! Which runs a reproduction needs, and how precise they must be.

use anyhow::Result;

use super::runs;
use crate::invoke::hypercube;

const QUICK_ERROR: f64 = 4e-5;

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Full,
    /// Small lattices, with less statistics.
    Quick,
}

impl Scope {
    /// The name of each run, and the flags that override its run file.
    pub fn runs(self) -> Result<Vec<(String, Vec<String>)>> {
        let with_flags = |name: String| self.flags(&name).map(|flags| (name, flags));
        Ok(runs::names()?.into_iter().filter_map(with_flags).collect())
    }

    fn flags(self, name: &str) -> Option<Vec<String>> {
        let flag = match name {
            _ if self == Self::Full => return Some(Vec::new()),
            "size-8" | "size-10" | "size-12" | "size-14" => format!("--target-error={QUICK_ERROR}"),
            "history-20" => format!("--lattice={}", hypercube(8)),
            "width-8-8" => "--rounds=2400".into(),
            "width-8-12" | "width-8-16" => "--rounds=600".into(),
            _ => return None,
        };
        Some(vec![flag])
    }

    /// The length of the lattice that gets the multicanonical check.
    pub fn checked_length(self) -> usize {
        match self {
            Self::Full => 12,
            Self::Quick => 8,
        }
    }

    /// The largest error of force minus mean shift, pooled over all runs.
    pub fn largest_pooled_error(self) -> f64 {
        match self {
            Self::Full => 2.6e-6,
            Self::Quick => 6e-5,
        }
    }

    /// The largest error that `beta_c` of one lattice may have.
    pub fn largest_error(self, length: usize) -> f64 {
        match (self, length) {
            (Self::Quick, _) => QUICK_ERROR,
            (Self::Full, 12 | 16) => 8e-6,
            (Self::Full, 20) => 2.2e-6,
            (Self::Full, 24) => 4.6e-6,
            (Self::Full, 28) => 5.8e-6,
            (Self::Full, _) => 1e-5,
        }
    }
}
