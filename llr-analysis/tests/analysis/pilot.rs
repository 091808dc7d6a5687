use llr_analysis::planning::{Pilot, Scope};
use llr_core::rand::RngExt;
use llr_core::{Force, Model, Probe, Random, Start, Walk, Window};

const SIZE: f64 = 1e6;

/// Only an energy, whose slope has a loop between u = 0.627 and 0.655, and a noisy force.
/// It is as large as a 20^4 lattice, so the pilot's first passes are far coarser than its peaks.
struct Loop;

fn slope(energy: f64) -> f64 {
    let x = (energy / SIZE - 0.641) / 0.014;
    -1.011 - 0.003 * x * (x * x - 1.0) / (1.0 + 0.3 * x * x)
}

impl Model for Loop {
    type State = [f64; 2];

    fn start(&self, _: Start, _: &mut Random) -> [f64; 2] {
        [0.9 * SIZE, 0.0]
    }

    fn energy(&self, state: &[f64; 2]) -> f64 {
        state[0]
    }

    fn sweep(&self, [energy, noise]: &mut [f64; 2], walk: &mut Walk) {
        for _ in 0..300 {
            let step = walk.random().random_range(-60.0..60.0);
            let odds = ((slope(*energy + 0.5 * step) + walk.beta()) * step).exp();
            let step = if walk.random().random::<f64>() < odds { step } else { 0.0 };
            *energy += if walk.admit(step) { step } else { 0.0 };
        }
        *noise = walk.random().random_range(-5e-3..5e-3);
    }

    fn relax(&self, &mut [energy, noise]: &mut [f64; 2], _: f64) -> Option<Force> {
        Some(Force { gradient_squared: 1.0, laplacian: slope(energy) + noise })
    }
}

#[test]
fn the_pilot_brackets_both_phases_of_a_large_system_on_every_seed() {
    for seed in 0..20 {
        let probe = Probe { seed, sweeps: 120, overrelaxation: 1, interrupt: &|| false };
        let pilot = Pilot { probe, bounds: Window::new(-SIZE, SIZE).unwrap() };
        let range = pilot
            .sketch(&Loop, Scope::Transition(Window::new(0.35 * SIZE, 0.8 * SIZE).unwrap()))
            .unwrap()
            .range();
        // Each phase is 0.0017 wide, and must be covered to four times that.
        let (lo, hi) = (range.lo() / SIZE, range.hi() / SIZE);
        assert!(
            (0.59..0.6205).contains(&lo) && (0.6615..0.69).contains(&hi),
            "seed {seed}: {lo} to {hi}"
        );
    }
}
