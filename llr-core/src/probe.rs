use crate::random::{Purpose, stream};
use crate::slope_search::{is_pressed_to_wall, newton_raphson_step};
use crate::steering::Origin;
use crate::walker::Sweeps;
use crate::{Interrupt, Model, Result, Start, Tally, Walker, Weight, Window};

const SWEEPS_PER_ROUND: usize = 6;

/// Short runs from a cold start that scout a model before the windows are chosen.
/// They give no error bars.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    /// The key of the random streams, which no [`Simulation`](crate::Simulation) shares.
    pub seed: u64,
    /// Thermal sweeps in one probe. The first half only thermalises.
    pub sweeps: usize,
    /// Overrelaxation sweeps after each thermal one.
    pub overrelaxation: usize,
    /// Cuts a probe short, which leaves its result meaningless.
    pub interrupt: Interrupt<'a>,
}

impl Default for Probe<'_> {
    /// Seed 1, 120 sweeps with four overrelaxation sweeps each, and no interruption.
    fn default() -> Self {
        Self { seed: 1, sweeps: 120, overrelaxation: 4, interrupt: &|| false }
    }
}

impl Probe<'_> {
    /// The canonical mean and standard deviation of the energy. `label` selects the stream.
    pub fn canonical(&self, model: &impl Model, beta: f64, label: usize) -> Result<(f64, f64)> {
        model.levels().map_or(Ok(()), |levels| levels.validate())?;
        let random = &mut stream(self.seed, Purpose::Probe, [0, label], 0);
        let mut walker = Walker::new(model, Start::Cold, random);
        let weight = Weight::Canonical { beta };
        let mut energies: Vec<f64> = Vec::new();
        for sweep in (0..self.sweeps.max(4)).take_while(|_| !(self.interrupt)()) {
            walker.sweep(model, weight, random);
            walker.relax(model, self.overrelaxation);
            if sweep % SWEEPS_PER_ROUND == 0 {
                walker.refresh(model, weight, random)?;
            }
            energies.push(walker.energy());
        }
        let kept = &energies[energies.len() / 2..];
        let mean = kept.iter().sum::<f64>() / kept.len() as f64;
        let squares: f64 = kept.iter().map(|energy| (energy - mean).powi(2)).sum();
        Ok((mean, (squares / kept.len() as f64).sqrt()))
    }

    /// The slope in `window`, from a `guess`. `label` selects the stream.
    ///
    /// A window that refuses most moves is widened: a walker that is stuck tells nothing.
    /// That of a discrete model is [snapped](crate::Levels::snap) instead.
    pub fn slope(
        &self,
        model: &impl Model,
        window: Window,
        guess: f64,
        label: usize,
    ) -> Result<f64> {
        Ok(self.in_window(model, window, guess, label, 0)?.0)
    }

    /// The same [`slope`](Self::slope), and from the same run the mean of each observable.
    pub fn slope_and_observables(
        &self,
        model: &impl Model,
        window: Window,
        guess: f64,
        label: usize,
    ) -> Result<(f64, Vec<f64>)> {
        self.in_window(model, window, guess, label, model.observables().len())
    }

    fn in_window(
        &self,
        model: &impl Model,
        mut window: Window,
        guess: f64,
        label: usize,
        observables: usize,
    ) -> Result<(f64, Vec<f64>)> {
        let random = &mut stream(self.seed, Purpose::Probe, [1, label], 0);
        let mut walker = Walker::new(model, Start::Cold, random);
        let levels = model.levels();
        if let Some(levels) = levels {
            window = levels.snap(window)?;
            walker.steer_or_restart(model, Origin::Uniform(Start::Cold), window, guess, random)?;
        } else {
            walker.steer(model, window, guess, random)?;
        }
        let sweeps = Sweeps {
            total: SWEEPS_PER_ROUND,
            discarded: 1,
            overrelaxation: self.overrelaxation,
            is_warm_up: true,
        };
        let rounds = (self.sweeps / SWEEPS_PER_ROUND).max(4);
        let (mut slope, mut roots, mut kept) = (guess, 0.0, Tally::default());
        let (mut means, share) = (vec![0.0; observables], 1.0 / (rounds - rounds / 2) as f64);
        for round in (0..rounds).take_while(|_| !(self.interrupt)()) {
            let tally = walker.sample(model, window.into(), slope, sweeps, random)?;
            // A poor guess also makes a wall refuse moves, but there the slope must change.
            let is_stuck = tally.refused > 0.5 * tally.moves[0] && !is_pressed_to_wall(&tally);
            if levels.is_none() && round < rounds / 2 && is_stuck {
                window = Window::new(window.at(-0.5), window.at(1.5))?;
                continue;
            }
            // Damped, since so few sweeps underestimate the variance.
            slope += 0.5 * newton_raphson_step(&tally, window);
            if round >= rounds / 2 {
                roots += slope / (rounds - rounds / 2) as f64;
                kept.add(&tally, 1.0);
                let values = walker.measure(model, observables)?.into_iter().step_by(2);
                means.iter_mut().zip(values).for_each(|(mean, value)| *mean += share * value);
            }
        }
        // The force estimator without its O(1/V) term: ample for scouting.
        let slope = match kept.force.sums[..] {
            [[gradient, ..], [laplacian, ..]] if gradient > 0.0 => laplacian / gradient,
            _ => roots,
        };
        Ok((slope, means))
    }
}
