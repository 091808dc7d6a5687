//! The density of states of the 2d XY model, with replica exchange, checkpoints and verification.
//!
//! `cargo run --release --example xy`. Kill it and start it again: it resumes.

use std::f64::consts::PI;

use llr_core::rand::RngExt;
use llr_core::{
    Checkpoint, Model, Multicanonical, MulticanonicalPlan, Plan, Random, Simulation, Start, Team,
    Walk, Window,
};

/// Angles on a periodic square lattice, with `E = sum over bonds of cos(difference)`.
struct Xy {
    side: usize,
}

impl Xy {
    /// The energy of the four bonds of `site`, if it had this angle.
    fn bonds(&self, angles: &[f64], site: usize, angle: f64) -> f64 {
        let (n, x, y) = (self.side, site % self.side, site / self.side);
        let neighbours = [(x + 1, y), (x + n - 1, y), (x, y + 1), (x, y + n - 1)];
        neighbours.iter().map(|(x, y)| (angle - angles[x % n + n * (y % n)]).cos()).sum()
    }
}

impl Model for Xy {
    type State = Vec<f64>;

    fn start(&self, start: Start, random: &mut Random) -> Vec<f64> {
        let spread = if start == Start::Hot { PI } else { 0.0 };
        (0..self.side * self.side).map(|_| spread * random.random_range(-1.0..1.0)).collect()
    }

    fn energy(&self, angles: &Vec<f64>) -> f64 {
        (0..angles.len()).map(|site| 0.5 * self.bonds(angles, site, angles[site])).sum()
    }

    fn sweep(&self, angles: &mut Vec<f64>, walk: &mut Walk) {
        for site in 0..angles.len() {
            let (old, new) = (angles[site], angles[site] + walk.random().random_range(-2.0..2.0));
            if walk.metropolis(self.bonds(angles, site, new) - self.bonds(angles, site, old)) {
                angles[site] = new;
            }
        }
    }
}

fn main() -> llr_core::Result<()> {
    let model = Xy { side: 8 };
    // Windows that overlap by half, so that neighbours can exchange their walkers.
    let plan = Plan::new(Window::new(10.0, 90.0)?.split(19, 0.5)?, 1);

    let checkpoint = Checkpoint::new("xy.checkpoint");
    let mut simulation = Simulation::resume(&model, plan, &checkpoint, Team::solo())?.value;
    for rounds in [100, 200, 300, 400] {
        simulation.run(rounds)?;
        simulation.save(&checkpoint)?;
    }

    let density = simulation.record().log_density()?;
    println!("    E        a   ln rho");
    for energy in [10.0, 30.0, 50.0, 70.0, 90.0] {
        println!("{energy:5} {:8.3} {:8.2}", density.slope(energy), density.ln_rho(energy));
    }

    // Under the weight 1/rho, the energy's histogram is flat if rho is right.
    let mut check = Multicanonical::new(&model, MulticanonicalPlan::new(density, 1))?;
    check.run(500, 100_000)?;
    let (trips, flatness) =
        (check.survey().round_trips(), check.survey().flatness().unwrap_or(f64::NAN));
    println!("{trips} round trips, flat within {:.0}%", 100.0 * flatness);
    Ok(())
}
