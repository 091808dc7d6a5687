//! The pilot probes the slope at a dozen energies, works out from them which energies matter, and
//! probes again there, until the range stands still.

use llr_core::{Levels, Model, Probe, Team, Window};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Sketch, onset};
use crate::distribution::Distribution;
use crate::first_order::variance_peak;
use crate::optimise::root;
use crate::spectrum::States;
use crate::{Error, Result};

const PROBES: usize = 12;
/// A range that still moves after this many passes gets careful ones only, and no longer shrinks.
const ROUGH_PASSES: usize = 7;
const MAX_PASSES: usize = 16;
/// The range ends where `ln P` has fallen by this much: 5.5 standard deviations, of which the
/// pilot's own noise may cost one.
const TAIL: f64 = 15.0;

/// What a simulation is to cover.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scope {
    /// The peak of the variance, which lies somewhere in these energies.
    Transition(Window),
    /// The canonical distributions of all couplings from the first to the second.
    Beta(f64, f64),
    /// Exactly these energies.
    Energy(Window),
    /// The transition in these energies at which the model's observable with this index, a positive
    /// order parameter, rises from the level of its noise. The energy must be continuous.
    Onset(Window, usize),
}

/// What the probes of one pass found, by rising energy.
struct Scan {
    /// `[energy, slope]`.
    points: Vec<[f64; 2]>,
    /// `[energy, order parameter]`, if the scope names one.
    orders: Vec<[f64; 2]>,
}

/// Finds the energy range, and a first curve `a(E)`, with short runs.
#[derive(Clone, Copy)]
pub struct Pilot<'a> {
    /// The short runs.
    pub probe: Probe<'a>,
    /// The lowest and highest energy that the model can have. The range keeps clear of both,
    /// unless the model has levels: it may then end with them.
    pub bounds: Window,
}

/// A pilot between two passes. Store it, and the pilot can go on after an interruption.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scouting {
    passes: usize,
    /// Whether the last pass left the range where it was.
    is_settled: bool,
    sketch: Option<Sketch>,
}

impl Pilot<'_> {
    /// Runs the pilot. The result does not depend on the number of threads.
    /// If the range does not come to rest, the error is [`Error::Unsettled`].
    pub fn sketch(&self, model: &impl Model, scope: Scope) -> Result<Sketch> {
        let mut scouting = Scouting::default();
        loop {
            if let Some(sketch) = self.pass(model, scope, &mut scouting)? {
                return Ok(sketch);
            }
        }
    }

    /// Makes the next pass of [`sketch`](Self::sketch), and returns the result if it was the last.
    /// After an error, `scouting` is as it was.
    pub fn pass(
        &self,
        model: &impl Model,
        scope: Scope,
        scouting: &mut Scouting,
    ) -> Result<Option<Sketch>> {
        self.pass_in_team(model, scope, scouting, &Team::solo())
    }

    /// The same [`pass`](Self::pass), with its twelve probes shared among the ranks. All must make
    /// the call, and all get the result, or [`Error::Interrupted`] if any is interrupted.
    pub fn pass_in_team(
        &self,
        model: &impl Model,
        scope: Scope,
        scouting: &mut Scouting,
        team: &Team,
    ) -> Result<Option<Sketch>> {
        let Scouting { passes, is_settled, .. } = *scouting;
        let levels = model.levels();
        let known = match &scouting.sketch {
            Some(sketch) if sketch.points.len() >= 2 => sketch.clone(),
            _ => self.first_guess(model, scope, team)?,
        };
        let unsettled = |range: Window| Error::Unsettled { lo: range.lo(), hi: range.hi() };
        if passes >= MAX_PASSES {
            return Err(unsettled(known.range));
        }
        // The passes that only home in can be rough.
        let is_rough = !is_settled && !matches!(scope, Scope::Energy(_)) && passes < ROUGH_PASSES;
        let sweeps = if is_rough { self.probe.sweeps / 3 } else { self.probe.sweeps };
        let Scan { points, orders } =
            self.scan(model, &known, scope, Probe { sweeps, ..self.probe }, passes, team)?;
        let mut sketch = Sketch { range: known.range, points, levels };
        sketch.range = self.wanted(&sketch, &orders, scope)?;
        if passes >= ROUGH_PASSES {
            sketch.range = sketch.range.union(known.range);
        }
        if let Scope::Transition(search) | Scope::Onset(search, _) = scope
            && (sketch.range.hi() < search.lo() || search.hi() < sketch.range.lo())
        {
            return Err(unsettled(sketch.range));
        }
        let (probed, kept) = (known.range.width(), sketch.range.union(known.range).width());
        let is_settled = kept < 1.15 * probed && sketch.range.width() > 0.5 * probed;
        if is_settled && !is_rough && !orders.is_empty() {
            onset::confirm(&orders)?;
        }
        *scouting = Scouting { passes: passes + 1, is_settled, sketch: Some(sketch.clone()) };
        Ok((is_settled && !is_rough).then_some(sketch))
    }

    fn first_guess(&self, model: &impl Model, scope: Scope, team: &Team) -> Result<Sketch> {
        let levels = model.levels();
        let (lo, hi) = match scope {
            Scope::Onset(..) if levels.is_some() => {
                return Err(Error::Data(
                    "only a continuous energy can be searched for an onset of order".into(),
                ));
            }
            Scope::Transition(range) | Scope::Energy(range) | Scope::Onset(range, _) => {
                let range = snapped(levels, range)?;
                return Ok(Sketch { range, points: vec![[range.centre(), 0.0]], levels });
            }
            Scope::Beta(lo, hi) if (hi - lo).is_finite() && lo <= hi => (lo, hi),
            Scope::Beta(lo, hi) => {
                return Err(Error::Data(format!(
                    "the couplings {lo}:{hi} must be finite, the lower one first"
                )));
            }
        };
        let (low, high) = rayon::join(
            || self.probe.canonical(model, lo, 0),
            || self.probe.canonical(model, hi, 1),
        );
        self.check_interrupt(team)?;
        let ((low, low_spread), (high, high_spread)) = (low?, high?);
        let range = self.within_bounds(
            levels,
            [low.min(high), high.max(low)],
            [5.0 * low_spread, 5.0 * high_spread],
        )?;
        Ok(Sketch { range, points: vec![[range.lo(), -lo], [range.hi(), -hi]], levels })
    }

    fn scan(
        &self,
        model: &impl Model,
        known: &Sketch,
        scope: Scope,
        probe: Probe,
        pass: usize,
        team: &Team,
    ) -> Result<Scan> {
        let edge = |index: usize| {
            let even = index as f64 / PROBES as f64;
            // The ends of a range of couplings must be placed precisely, however wide it is.
            let crowded = 0.5 - 0.5 * (std::f64::consts::PI * even).cos();
            let is_search = matches!(scope, Scope::Transition(_) | Scope::Onset(..));
            known.range.at(if is_search { even } else { crowded })
        };
        let guess = known.density(known.range)?;
        let place = |index: usize| -> Result<(f64, Window)> {
            let cell = Window::new(edge(index), edge(index + 1))?;
            // Narrow enough for the energy to cross it in a few sweeps. But without a force the
            // slope's noise goes as one over the width, so crowded probes overlap.
            let wanted = cell.width().max(2.0 * known.range.width() / PROBES as f64);
            let half = 0.25 * wanted.min(self.bounds.width().sqrt());
            let centre = cell.centre().max(known.range.lo() + half).min(known.range.hi() - half);
            let window = snapped(known.levels, Window::new(centre - half, centre + half)?)?;
            Ok((window.centre(), window))
        };
        let mut places = (0..PROBES).map(place).collect::<Result<Vec<_>>>()?;
        // Probes that lie on one another would make a steep line of their noise.
        let least_distance = |window: Window| match known.levels {
            Some(_) => 0.0,
            None => 0.4 * window.width(),
        };
        places.dedup_by(|later, earlier| later.0 <= earlier.0 + least_distance(later.1));
        let one = |(index, (energy, window)): (usize, (f64, Window))| -> Result<_> {
            let (label, guess) = (pass * PROBES + index, guess.slope(energy));
            let Scope::Onset(_, which) = scope else {
                return Ok(([energy, probe.slope(model, window, guess, label)?], None));
            };
            let (slope, means) = probe.slope_and_observables(model, window, guess, label)?;
            Ok(([energy, slope], Some([energy, onset::order(&means, which)?])))
        };
        let own = places.into_par_iter().enumerate().skip(team.rank()).step_by(team.size());
        let own: Vec<Result<_>> = own.filter(|_| !(probe.interrupt)()).map(one).collect();
        self.check_interrupt(team)?;
        let mut found = team.gather(own.into_iter().collect::<Result<Vec<_>>>()?)?.concat();
        found.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
        let (mut points, orders): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        if let [[energy, slope]] = points[..] {
            points.push([energy + known.range.width(), slope]);
        }
        Ok(Scan { points, orders: orders.into_iter().flatten().collect() })
    }

    /// The range that the scope needs, as far as the sketch can tell.
    fn wanted(&self, sketch: &Sketch, orders: &[[f64; 2]], scope: Scope) -> Result<Window> {
        let reach = 0.4 * sketch.range.width();
        let extended = self.within_bounds(sketch.levels, sketch.range.into(), [reach, reach])?;
        let (density, spectrum) = &sketch.states(extended)?;
        let states = States { density, spectrum };
        let (lo, hi) = match scope {
            Scope::Energy(range) => return snapped(sketch.levels, range),
            Scope::Beta(lo, hi) => (lo, hi),
            Scope::Transition(_) | Scope::Onset(..) => {
                let beta = coupling_of_onset(states, orders)
                    .unwrap_or_else(|| widest_coupling(states, sketch.range));
                // Allows for the pilot's own error, and for a look at both flanks of the peak.
                let margin = 1.5 / Distribution::new(states, beta).variance.sqrt();
                (beta - margin, beta + margin)
            }
        };
        let mut wanted = support(states, lo)?.union(support(states, hi)?);
        // A coarse scan cannot place a transition better than its own spacing.
        let least = 0.3 * sketch.range.width();
        if wanted.width() < least {
            wanted = self.within_bounds(sketch.levels, [wanted.centre(); 2], [0.5 * least; 2])?;
        }
        snapped(sketch.levels, wanted)
    }

    /// Widens an interval on each side, but by no more than part of the way to a bound.
    /// Levels can be simulated to their very end.
    fn within_bounds(
        &self,
        levels: Option<Levels>,
        [lo, hi]: [f64; 2],
        [down, up]: [f64; 2],
    ) -> Result<Window> {
        if let Some(levels) = levels {
            let least = 0.25 * levels.step;
            return Ok(levels.snap(Window::new(lo - down.max(least), hi + up.max(least))?)?);
        }
        let (down, up) =
            (down.min(0.7 * (lo - self.bounds.lo())), up.min(0.7 * (self.bounds.hi() - hi)));
        Ok(Window::new(lo - down, hi + up)?)
    }

    fn check_interrupt(&self, team: &Team) -> Result<()> {
        let is_interrupted = team.gather((self.probe.interrupt)())?.contains(&true);
        if is_interrupted { Err(Error::Interrupted) } else { Ok(()) }
    }
}

fn snapped(levels: Option<Levels>, window: Window) -> Result<Window> {
    Ok(levels.map_or(Ok(window), |levels| levels.snap(window))?)
}

/// The coupling of the largest variance. A coarse sketch of a large system has a plateau there,
/// which is no proper peak, so a scan over the `probed` energies backs up the search.
fn widest_coupling(states: States, probed: Window) -> f64 {
    let density = states.density;
    let scan = (0..200).map(|step| -density.slope(probed.at((f64::from(step) + 0.5) / 200.0)));
    let variances = scan
        .chain(variance_peak(states))
        .map(|beta| (beta, Distribution::new(states, beta).variance));
    variances.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(-density.mean_slope(), |(beta, _)| beta)
}

/// The coupling whose mean energy is that of the onset. Between two phases, both then have weight.
fn coupling_of_onset(states: States, orders: &[[f64; 2]]) -> Option<f64> {
    let at = |beta: f64| Distribution::new(states, beta);
    let own_coupling = |energy: f64| -states.density.slope(energy);
    let energy = onset::energy(orders, |energy| at(own_coupling(energy)).variance.sqrt())?;
    let couplings = orders.iter().map(|&[energy, _]| own_coupling(energy));
    let (lo, hi) = couplings.fold((f64::MAX, f64::MIN), |(lo, hi), own| (lo.min(own), hi.max(own)));
    root(|beta| at(beta).mean - energy, lo, hi).or(Some(own_coupling(energy)))
}

/// The energies that hold all but the far tails of the distribution at `beta`.
fn support(states: States, beta: f64) -> Result<Window> {
    let distribution = Distribution::new(states, beta);
    let weights = &distribution.weights;
    let least = weights.iter().copied().fold(0.0, f64::max) * (-TAIL).exp();
    let first = weights.iter().position(|&weight| weight > least).unwrap_or(0);
    let last = weights.iter().rposition(|&weight| weight > least).unwrap_or(0);
    Ok(Window::new(
        distribution.energy(first.saturating_sub(1)),
        distribution.energy((last + 1).min(weights.len() - 1)),
    )?)
}
