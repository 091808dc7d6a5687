//! A cheaper warm-up. For most of it only every third window works, and one that holds a single
//! phase rests as soon as its repeats agree. Then each of these pioneers gives copies of its walkers
//! to its two neighbours, which lie no further off than a thermal fluctuation, and all go on together.

use serde::{Deserialize, Serialize};

use crate::{Record, Repeat, Tally};

/// The rounds at the end of the warm-up in which all windows work: a sixth, and at least these.
const FEWEST_JOINT_ROUNDS: u64 = 8;
const FEWEST_WINDOWS: usize = 6;
/// The time bins from which a window is first judged.
const FEWEST_BINS: usize = 4;
/// In one phase the slope falls by about `9 / distance` from a pioneer to the next, which is three
/// standard deviations away. Between the peaks it falls by a tenth of that, or rises.
const STEEP: f64 = 3.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct HeadStart {
    /// The rounds in which the pioneers are alone.
    pub rounds: u64,
    /// By window.
    is_working: Vec<bool>,
}

impl HeadStart {
    /// `None` if the windows or the rounds are too few to gain from one, or if `epsilon` is to
    /// judge the steps of all windows.
    pub fn new(record: &Record) -> Option<Self> {
        let (windows, warm_up) = (record.plan.windows.len(), record.plan.schedule.warm_up_rounds());
        let gains = windows >= FEWEST_WINDOWS && warm_up >= 2 * FEWEST_JOINT_ROUNDS;
        (gains && record.plan.schedule.epsilon.is_none()).then(|| Self {
            rounds: warm_up - (warm_up / 6).max(FEWEST_JOINT_ROUNDS),
            is_working: (0..windows).map(|window| pioneer(window, windows) == window).collect(),
        })
    }

    pub fn windows(&self) -> usize {
        self.is_working.len()
    }

    pub fn is_working(&self, window: usize) -> bool {
        self.is_working[window]
    }

    /// After a round: lets the pioneers that are ready rest, and moves the others' slopes along.
    pub fn review(&mut self, record: &mut Record) {
        let windows = self.windows();
        let pioneers: Vec<usize> = (0..windows).filter(|&k| pioneer(k, windows) == k).collect();
        let slopes: Vec<Vec<f64>> = (pioneers.iter())
            .map(|&k| record.repeats.iter().map(|repeat| recent_slope(record, repeat, k)).collect())
            .collect();
        let mean = |index: usize| slopes[index].iter().sum::<f64>() / slopes[index].len() as f64;
        let centres: Vec<f64> = pioneers.iter().map(|&k| record.plan.windows[k].centre()).collect();
        let is_steep =
            |low: usize| (mean(low) - mean(low + 1)) * (centres[low + 1] - centres[low]) > STEEP;
        for (index, &window) in pioneers.iter().enumerate() {
            let has_one_phase =
                (index.saturating_sub(1)..(index + 1).min(pioneers.len() - 1)).all(is_steep);
            // So close that their walkers' distributions differ by less than a fluctuation.
            let tolerance = 0.5 / record.plan.windows[window].width();
            let agree = slopes[index].iter().all(|slope| (slope - mean(index)).abs() < tolerance);
            let can_judge = record.repeats[0].bins.len() >= FEWEST_BINS && record.repeats.len() > 1;
            if self.is_working[window] && can_judge && has_one_phase && agree {
                self.is_working[window] = false;
                for (repeat, &slope) in record.repeats.iter_mut().zip(&slopes[index]) {
                    repeat.slopes[window] = slope;
                }
            }
        }
        let first = &record.plan.first_slopes;
        for repeat in &mut record.repeats {
            for window in (0..windows).filter(|window| !pioneers.contains(window)) {
                let lead = pioneer(window, windows);
                repeat.slopes[window] = first[window] + repeat.slopes[lead] - first[lead];
            }
        }
    }
}

/// The window whose walkers this one starts from: itself, or a neighbour.
pub(crate) fn pioneer(window: usize, windows: usize) -> usize {
    (window / 3 * 3 + 1).min(windows - 1)
}

/// From the force in the later half of the bins, or else the latest iterate.
fn recent_slope(record: &Record, repeat: &Repeat, window: usize) -> f64 {
    let mut sum = Tally::default();
    repeat.bins[repeat.bins.len() / 2..].iter().for_each(|bin| sum.add(&bin[window], 1.0));
    sum.force_slope(record.plan.windows[window]).unwrap_or(repeat.slopes[window])
}
