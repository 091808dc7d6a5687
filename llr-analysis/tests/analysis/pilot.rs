use llr_analysis::Error;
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

/// A 2d phi^4 field with `E = -S` and no force. Its energy has no lower bound.
struct Phi4;

const SIDE: usize = 8;

fn local_energy(phi: &[f64], site: usize, value: f64, bond_share: f64) -> f64 {
    let (x, y) = (site % SIDE, site / SIDE);
    let around = [(x + 1, y), (x + SIDE - 1, y), (x, y + 1), (x, y + SIDE - 1)];
    let neighbours: f64 = around.iter().map(|(x, y)| phi[x % SIDE + SIDE * (y % SIDE)]).sum();
    bond_share * value * neighbours
}

impl Model for Phi4 {
    type State = Vec<f64>;

    fn start(&self, _: Start, _: &mut Random) -> Vec<f64> {
        vec![1.0; SIDE * SIDE]
    }

    fn energy(&self, phi: &Vec<f64>) -> f64 {
        (0..phi.len()).map(|site| local_energy(phi, site, phi[site], 0.5)).sum()
    }

    fn sweep(&self, phi: &mut Vec<f64>, walk: &mut Walk) {
        let potential = |value: f64| value * value + (value * value - 1.0).powi(2);
        for site in 0..phi.len() {
            let (old, new) = (phi[site], phi[site] + walk.random().random_range(-1.5..1.5));
            let is_drawn = walk.random().random::<f64>() < (potential(old) - potential(new)).exp();
            let change = if is_drawn { local_energy(phi, site, new - old, 1.0) } else { 0.0 };
            if walk.metropolis(change) && is_drawn {
                phi[site] = new;
            }
        }
    }
}

#[test]
fn the_pilot_without_a_force_covers_the_distributions_or_fails() {
    let bounds = Window::new(-300.0, 300.0).unwrap();
    let long = Probe { sweeps: 20_000, ..Probe::default() };
    let (mean, spread) = long.canonical(&Phi4, 0.68, 0).unwrap();
    let pilot = |seed| Pilot { probe: Probe { seed, sweeps: 400, ..Probe::default() }, bounds };
    let mut settled = 0;
    for seed in 0..10 {
        match pilot(seed).sketch(&Phi4, Scope::Beta(0.68, 0.68)) {
            Ok(sketch) => {
                let range = sketch.range();
                assert!(range.lo() < mean - 2.5 * spread, "seed {seed}: {range:?}");
                assert!(range.hi() > mean + 2.5 * spread, "seed {seed}: {range:?}");
                settled += 1;
            }
            Err(error) => assert!(matches!(error, Error::Unsettled { .. }), "{error}"),
        }
    }
    assert!(settled >= 9, "{settled}");
}

#[test]
fn a_pilot_that_loses_its_way_fails() {
    let bounds = Window::new(-300.0, 300.0).unwrap();
    let search = Window::new(5.0, 120.0).unwrap();
    for seed in 0..20 {
        let probe = Probe { seed, sweeps: 60, ..Probe::default() };
        match (Pilot { probe, bounds }).sketch(&Phi4, Scope::Transition(search)) {
            Ok(sketch) => {
                let range = sketch.range();
                assert!(range.lo() < search.hi() && range.width() > 40.0, "seed {seed}: {range:?}");
            }
            Err(error) => assert!(matches!(error, Error::Unsettled { .. }), "{error}"),
        }
    }
}

/// The same, with an order parameter that sets in at this plaquette, far from the loop. It rises by
/// far more afterwards, and below it is noise.
struct Ordering(f64);

impl Model for Ordering {
    type State = [f64; 2];

    fn start(&self, start: Start, random: &mut Random) -> [f64; 2] {
        Loop.start(start, random)
    }

    fn energy(&self, state: &[f64; 2]) -> f64 {
        state[0]
    }

    fn sweep(&self, state: &mut [f64; 2], walk: &mut Walk) {
        Loop.sweep(state, walk);
    }

    fn relax(&self, state: &mut [f64; 2], energy: f64) -> Option<Force> {
        Loop.relax(state, energy)
    }

    fn observables(&self) -> Vec<llr_core::Observable> {
        vec![llr_core::Observable::new("order")]
    }

    fn measure(&self, &[energy, noise]: &[f64; 2]) -> Vec<f64> {
        let beyond = energy / SIZE - self.0;
        let order = 0.02 * (1.0 + (beyond / 5e-4).tanh()) * (15.0 * beyond).exp();
        vec![order + 0.002 * (1.0 + noise / 5e-3)]
    }
}

#[test]
fn the_pilot_finds_the_onset_of_order_and_not_the_larger_variance() {
    let sketch = |onset: f64, seed: u64, observable: usize| {
        let probe = Probe { seed, sweeps: 120, overrelaxation: 1, interrupt: &|| false };
        let pilot = Pilot { probe, bounds: Window::new(-SIZE, SIZE).unwrap() };
        let search = Window::new(0.35 * SIZE, 0.8 * SIZE).unwrap();
        pilot.sketch(&Ordering(onset), Scope::Onset(search, observable))
    };
    for seed in 0..12 {
        let onset = [0.45, 0.53, 0.72][seed as usize % 3] + 0.003 * seed as f64;
        let range = sketch(onset, seed, 0).unwrap().range();
        // The distribution is 0.0012 wide, and must be covered to four times that.
        let [below, above] = [onset - range.lo() / SIZE, range.hi() / SIZE - onset];
        assert!(
            [below, above].iter().all(|side| (0.0048..0.02).contains(side)),
            "{onset}: {range:?}"
        );
    }
    assert!(matches!(sketch(2.0, 1, 0), Err(Error::Data(_) | Error::Unsettled { .. })));
    assert!(sketch(0.5, 1, 1).unwrap_err().to_string().contains("observable number 1"));
}
