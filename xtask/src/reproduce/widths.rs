//! The study of the window width on one lattice.

use anyhow::{Context, Result};
use llr_analysis::DensityOfStates;
use llr_analysis::fit::{self, Fit, Point};
use llr_core::Window;

use super::analysed::Run;
use super::prediction::{midpoint_peak_variance, plain_peak_variance};
use crate::published;

pub struct WidthStudy {
    pub length: usize,
    /// For each run, the paper's range over its `delta_E`.
    pub divisions: Vec<usize>,
    /// The peak variance against `delta_E`. The main run, which has no such bias, stands at zero.
    pub measured: Vec<Point>,
    pub fit: Fit,
    /// The same points, as the main run's density predicts them.
    pub predicted: Vec<Point>,
    /// `b_dis` from those.
    pub predicted_b: f64,
    /// `b_dis` predicted for the paper's windows, where it lists them.
    pub predicted_b_of_paper: Option<f64>,
    /// The same with the paper's printed midpoint sum.
    pub midpoint_b_of_paper: Option<f64>,
    pub cpu_seconds: f64,
}

impl WidthStudy {
    pub fn new(main: &Run, runs: &[Run]) -> Result<Self> {
        let (size, at_zero) = (main.density.size(), Point::of(0.0, &main.peak.value));
        let predict = |windows: &[Window], error: f64| -> Result<Point> {
            let y = plain_peak_variance(&main.density, windows)?;
            Ok(Point { x: windows[0].width(), y, error })
        };
        let (mut measured, mut predicted) = (vec![at_zero], vec![at_zero]);
        for run in runs {
            let found = Point::of(run.results.window_width(), &run.peak.value);
            predicted.push(predict(&run.results.records()[0].plan.windows, found.error)?);
            measured.push(found);
        }
        // The paper gives every width the same effort, so its points get equal weights.
        let (lo, hi) =
            published::parameters(main.length).context("the paper lacks that size")?.plaquettes;
        let b_of_paper = |peak_variance: fn(&DensityOfStates, &[Window]) -> Result<f64>| {
            let point = |&count: &usize| -> Result<Point> {
                let windows = Window::new(lo * size, hi * size)?.split(count, 0.0)?;
                let y = peak_variance(&main.density, &windows)?;
                Ok(Point { x: windows[0].width(), y, error: 1.0 })
            };
            let points: Result<Vec<Point>> =
                published::divisions(main.length).iter().map(point).collect();
            points.map(|points| fit::in_squared_width(&points).ok().map(|fit| fit.parameters[1]))
        };
        let divisions =
            |run: &Run| ((hi - lo) * size / run.results.window_width()).round() as usize;
        Ok(Self {
            length: main.length,
            divisions: runs.iter().map(divisions).collect(),
            fit: fit::in_squared_width(&measured)?,
            predicted_b: fit::in_squared_width(&predicted)?.parameters[1],
            predicted_b_of_paper: b_of_paper(plain_peak_variance)?,
            midpoint_b_of_paper: b_of_paper(midpoint_peak_variance)?,
            cpu_seconds: runs.iter().map(|run| run.results.cpu_seconds()).sum(),
            measured,
            predicted,
        })
    }
}
