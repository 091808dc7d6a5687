use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// A closed, finite, non-empty interval of energies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[f64; 2]", into = "[f64; 2]")]
pub struct Window {
    lo: f64,
    hi: f64,
}

impl Window {
    /// The interval from `lo` to `hi`.
    pub fn new(lo: f64, hi: f64) -> Result<Self> {
        let remedy = "give two finite numbers, the lower one first";
        if (hi - lo).is_finite() && lo < hi {
            return Ok(Self { lo, hi });
        }
        Err(Error::Parameter { name: "range", value: format!("{lo}:{hi}"), remedy: remedy.into() })
    }

    /// The lower edge.
    #[inline]
    pub fn lo(self) -> f64 {
        self.lo
    }

    /// The upper edge.
    #[inline]
    pub fn hi(self) -> f64 {
        self.hi
    }

    /// The paper's `delta_E`.
    #[inline]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    /// The midpoint.
    #[inline]
    pub fn centre(self) -> f64 {
        0.5 * (self.lo + self.hi)
    }

    /// Whether `energy` lies inside or on an edge.
    #[inline]
    pub fn contains(self, energy: f64) -> bool {
        self.lo <= energy && energy <= self.hi
    }

    /// The coordinate `x` that runs from -1 at the lower edge to 1 at the upper.
    #[inline]
    pub fn position(self, energy: f64) -> f64 {
        (energy - self.centre()) / (0.5 * self.width())
    }

    /// The energy at `fraction` of the way from the lower edge to the upper.
    #[inline]
    pub fn at(self, fraction: f64) -> f64 {
        self.lo * (1.0 - fraction) + self.hi * fraction
    }

    /// The smallest interval that holds both.
    pub fn union(self, other: Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    /// Covers the interval with `count` equal windows, each of which shares the fraction `overlap`
    /// of its width with the next: 0 is contiguous, and 0.5 suits replica exchange.
    pub fn split(self, count: usize, overlap: f64) -> Result<Vec<Self>> {
        Error::require((1..=1 << 20).contains(&count), "window count", count, "use 1 to 1048576")?;
        Error::require((0.0..=0.9).contains(&overlap), "overlap", overlap, "use 0 to 0.9")?;
        let start = |index: usize| index as f64 * (1.0 - overlap);
        let total = start(count - 1) + 1.0;
        (0..count)
            .map(|k| Self::new(self.at(start(k) / total), self.at((start(k) + 1.0) / total)))
            .collect()
    }
}

impl TryFrom<[f64; 2]> for Window {
    type Error = Error;
    fn try_from([lo, hi]: [f64; 2]) -> Result<Self> {
        Self::new(lo, hi)
    }
}

impl From<Window> for [f64; 2] {
    fn from(window: Window) -> Self {
        [window.lo, window.hi]
    }
}
