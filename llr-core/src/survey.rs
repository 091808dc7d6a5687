//! What a multicanonical run has seen. These types are stored in checkpoints.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::exchange::Journey;
use crate::tally::add_scaled;
use crate::{Error, Levels, Observable, Result, Window};

/// Fine enough that reweighting by a bin's centre is exact for all purposes.
const FINE_BINS: usize = 512;
const FLATNESS_BINS: usize = 16;

/// The histograms of one walker, over equal bins of the [`Survey::range`], or over its levels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trail {
    /// The sweeps that ended in each bin.
    pub visits: Vec<f64>,
    /// For each bin: the number of measurements, then the sums of each observable and its square.
    pub measurements: Vec<Vec<f64>>,
    /// The sums over all sweeps of `x^k` for k = 0 to 2, `x` being the position in the range.
    pub positions: [f64; 3],
    /// Journeys from one end of the range to the other.
    pub crossings: u64,
    journey: Journey,
}

impl Trail {
    /// The visits in 16 coarse bins.
    pub fn histogram(&self) -> Vec<f64> {
        let parts = split(self.visits.len(), FLATNESS_BINS);
        parts.map(|bins| self.visits[bins].iter().sum()).collect()
    }
}

/// The state of a [`Multicanonical`](crate::Multicanonical) run without its configurations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Survey {
    /// Where the weight is `1/rho`.
    pub range: Window,
    /// What the model measures.
    pub observables: Vec<Observable>,
    /// The model's levels, if it is discrete. Each of those in the range is then a bin.
    #[serde(default)]
    pub levels: Option<Levels>,
    /// Completed rounds, the warm-up included.
    pub rounds: u64,
    /// One for each independent walker.
    pub trails: Vec<Trail>,
}

impl Survey {
    pub(crate) fn new(
        range: Window,
        observables: Vec<Observable>,
        levels: Option<Levels>,
        walkers: usize,
    ) -> Result<Self> {
        levels.map_or(Ok(()), |levels| levels.validate())?;
        let bins = levels.map_or(FINE_BINS, |levels| levels.within(range).len());
        let remedy = "give a density that spans 2 to 16777216 of the model's levels";
        Error::require((2..=1 << 24).contains(&bins), "levels in range", bins, remedy)?;
        let trail = Trail {
            visits: vec![0.0; bins],
            measurements: vec![vec![0.0; 1 + 2 * observables.len()]; bins],
            positions: [0.0; 3],
            crossings: 0,
            journey: Journey::default(),
        };
        Ok(Self { range, observables, levels, rounds: 0, trails: vec![trail; walkers] })
    }

    /// Whether one from a file has the range and the tables of a `fresh` one.
    pub(crate) fn has_form_of(&self, fresh: &Self) -> bool {
        let form = |trail: &Trail| -> Vec<usize> {
            trail.measurements.iter().chain([&trail.visits]).map(Vec::len).collect()
        };
        self.range == fresh.range && self.trails.iter().map(form).eq(fresh.trails.iter().map(form))
    }

    /// Books a walker's energies after each sweep of a round, and the `values` measured after the last.
    pub(crate) fn extend(&mut self, walker: usize, energies: &[f64], values: &[f64]) -> Result<()> {
        let (trail, mut last_bin) = (&mut self.trails[walker], None);
        for &energy in energies {
            let x = self.range.position(energy);
            add_scaled(&mut trail.positions, &[1.0, x, x * x], 1.0);
            let is_at_end;
            (last_bin, is_at_end) = match self.levels {
                // The spectrum may end with the range, so its outermost levels end a journey.
                Some(levels) => {
                    let (level, own) = (levels.level_of(energy)?, levels.within(self.range));
                    let bin = own.contains(&level).then(|| level - own.start);
                    (bin, level <= own.start || level + 1 >= own.end)
                }
                None => {
                    let bin = ((0.5 * (x + 1.0) * FINE_BINS as f64) as usize).min(FINE_BINS - 1);
                    ((x.abs() < 1.0).then_some(bin), x.abs() >= 1.0)
                }
            };
            if let Some(bin) = last_bin {
                trail.visits[bin] += 1.0;
            }
            if is_at_end {
                trail.crossings += u64::from(trail.journey.reach(x > 0.0));
            }
        }
        if let Some(bin) = last_bin {
            trail.measurements[bin][0] += 1.0;
            add_scaled(&mut trail.measurements[bin][1..], values, 1.0);
        }
        Ok(())
    }

    /// The energy of each bin of a [`Trail`]: its centre, or its level.
    pub fn energies(&self) -> Vec<f64> {
        let centre = |bin: usize| self.range.at((bin as f64 + 0.5) / FINE_BINS as f64);
        match self.levels {
            Some(levels) => levels.within(self.range).map(|level| levels.energy(level)).collect(),
            None => (0..FINE_BINS).map(centre).collect(),
        }
    }

    /// The bins in each of the parts on which flatness is judged. There are 16, or fewer if a part
    /// could then hold only levels without states.
    pub fn parts(&self) -> Vec<Range<usize>> {
        let (bins, least) = self
            .levels
            .map_or((FINE_BINS, 1), |levels| (levels.within(self.range).len(), levels.reach()));
        split(bins, (bins / least.max(1)).clamp(1, FLATNESS_BINS)).collect()
    }

    /// Journeys across the whole range and back, summed over walkers. The paper asks for 100.
    pub fn round_trips(&self) -> u64 {
        self.trails.iter().map(|trail| trail.crossings).sum::<u64>() / 2
    }

    /// The visits to the [`parts`](Self::parts) of the range, over their mean; `None` before the
    /// first. For a discrete model they are per level, of those that were visited.
    pub fn histogram(&self) -> Option<Vec<f64>> {
        let visits_to = |bin: usize| self.trails.iter().map(|trail| trail.visits[bin]).sum::<f64>();
        let height = |bins: Range<usize>| {
            let counted = bins.clone().filter(|&bin| self.levels.is_none() || visits_to(bin) > 0.0);
            bins.map(visits_to).sum::<f64>() / counted.count().max(1) as f64
        };
        let heights: Vec<f64> = self.parts().into_iter().map(height).collect();
        let mean = heights.iter().sum::<f64>() / heights.len() as f64;
        (mean > 0.0).then(|| heights.iter().map(|height| height / mean).collect())
    }

    /// The largest deviation of the [`histogram`](Self::histogram) from 1. The paper allows 0.2.
    pub fn flatness(&self) -> Option<f64> {
        self.histogram()?.iter().map(|height| (height - 1.0).abs()).reduce(f64::max)
    }
}

fn split(bins: usize, parts: usize) -> impl Iterator<Item = Range<usize>> {
    (0..parts).map(move |part| part * bins / parts..(part + 1) * bins / parts)
}
