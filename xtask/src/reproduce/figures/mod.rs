mod beyond;
mod paper;

use llr_analysis::Estimate;
use llr_analysis::fit::Point;

pub use beyond::beyond_paper;
pub use paper::of_paper;

const POINTS: usize = 200;

fn steps(from: f64, to: f64) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=POINTS as u32).map(move |step| from + (to - from) * f64::from(step) / POINTS as f64)
}

fn measured(point: &Point) -> (f64, Estimate) {
    (point.x, Estimate::new(point.y, Some(point.error)))
}
