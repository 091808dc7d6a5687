//! Splits the blocks of a run in two, and asks whether both parts give the same result `Q`.
//! From the shifts of `Q` that its `N` blocks cause,
//!
//! ```text
//! Q(first part) - Q(second part) = N (mean shift of the first - mean shift of the second),
//! ```
//!
//! which Student's t test holds against the scatter within the parts.

use llr_core::Start;

use crate::reconstruct::{Chain, Influence};
use crate::statistics::{TTest, mean};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Split {
    EarlyMinusLate,
    HotMinusCold,
    MixedMinusHomogeneous,
}

impl Split {
    /// Whether a block is in the first part or in the second; `None` if it is in neither.
    fn is_first(self, chain: &Chain, block: usize) -> Option<bool> {
        match self {
            Self::EarlyMinusLate => Some(2 * block < chain.blocks.len()),
            Self::HotMinusCold => (!chain.mixed).then_some(chain.start == Start::Hot),
            Self::MixedMinusHomogeneous => Some(chain.mixed),
        }
    }
}

/// The result from the first part less that from the second.
#[derive(Clone, Copy)]
pub(super) struct Contrast {
    pub difference: f64,
    pub test: TTest,
}

impl Contrast {
    /// Within one window or, for a pool of one run, within all.
    pub fn new(influence: &Influence, window: Option<usize>, split: Split) -> Option<Self> {
        let (mut first, mut second, mut count) = (Vec::new(), Vec::new(), 0.0);
        for (chain, blocks) in influence.pool.chains.iter().zip(influence.blocks(window)) {
            for (block, &shift) in blocks.iter().enumerate() {
                count += 1.0;
                match split.is_first(chain, block) {
                    Some(true) => first.push(shift),
                    Some(false) => second.push(shift),
                    None => {}
                }
            }
        }
        let mut test = TTest::between(&first, &second)?;
        test.pull /= influence.memory.inflation();
        Some(Self { difference: (mean(&first) - mean(&second)) * count, test })
    }

    pub fn error(self) -> f64 {
        self.difference / self.test.pull
    }

    /// The mean of independent ones, weighted by their inverse variances.
    pub fn pooled(contrasts: impl Iterator<Item = Self>) -> Option<Self> {
        let (mut sum, mut weights, mut freedom) = (0.0, 0.0, 0.0);
        for contrast in contrasts.filter(|contrast| contrast.error().is_normal()) {
            let weight = contrast.error().powi(-2);
            sum += weight * contrast.difference;
            weights += weight;
            freedom += contrast.test.freedom;
        }
        Some(Self { difference: sum / weights, test: TTest::new(sum / weights.sqrt(), freedom)? })
    }
}
