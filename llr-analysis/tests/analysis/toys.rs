use llr_core::rand::RngExt;
use llr_core::{Force, Model, Observable, Plan, Random, Record, Simulation, Start, Walk, Window};
use rand_distr::StandardNormal;

pub fn windows(lo: f64, hi: f64, count: usize, overlap: f64) -> Vec<Window> {
    Window::new(lo, hi).unwrap().split(count, overlap).unwrap()
}

pub fn simulate(model: &impl Model, plan: Plan, rounds: u64) -> Record {
    let mut simulation = Simulation::new(model, plan).unwrap();
    simulation.run(rounds).unwrap();
    simulation.record().clone()
}

/// `E = sum of x^2` over twelve variables, so `rho = E^5`. It reports its force times `force_scale`.
pub struct Oscillators {
    pub force_scale: f64,
}

pub const OSCILLATORS: Oscillators = Oscillators { force_scale: 1.0 };

impl Model for Oscillators {
    type State = [f64; 12];

    fn start(&self, _: Start, _: &mut Random) -> [f64; 12] {
        [0.5; 12]
    }

    fn energy(&self, x: &[f64; 12]) -> f64 {
        x.iter().map(|x| x * x).sum()
    }

    fn sweep(&self, x: &mut [f64; 12], walk: &mut Walk) {
        for x in x {
            let new = *x + walk.random().random_range(-1.0..1.0);
            if walk.metropolis(new * new - *x * *x) {
                *x = new;
            }
        }
    }

    fn relax(&self, _: &mut [f64; 12], energy: f64) -> Option<Force> {
        Some(Force { gradient_squared: self.force_scale * 4.0 * energy, laplacian: 24.0 })
    }

    fn observables(&self) -> Vec<Observable> {
        vec![Observable::new("first_squared").with_susceptibility(3.0)]
    }

    fn measure(&self, x: &[f64; 12]) -> Vec<f64> {
        vec![x[0] * x[0]]
    }
}

/// `E = x` with a normal measure, so `ln rho = -E^2 / 2`.
pub struct Gaussian;

impl Model for Gaussian {
    type State = f64;

    fn start(&self, _: Start, _: &mut Random) -> f64 {
        0.0
    }

    fn energy(&self, x: &f64) -> f64 {
        *x
    }

    fn sweep(&self, x: &mut f64, walk: &mut Walk) {
        for _ in 0..50 {
            let new = walk.beta() + walk.random().sample::<f64, _>(StandardNormal);
            if walk.admit(new - *x) {
                *x = new;
            }
        }
    }
}

/// Two valleys that meet only at `E = 0`: `E = -x` on the left, and `E = x^(1/3)` on the right,
/// so `rho = 1 + 3 E^2`. Cold walkers begin on the left, mixed ones on the right, and hot ones
/// where `hot_x` says.
pub struct Valleys {
    pub hot_x: f64,
}

impl Model for Valleys {
    type State = f64;

    fn start(&self, start: Start, _: &mut Random) -> f64 {
        if start == Start::Hot { self.hot_x } else { -1.0 }
    }

    fn mixed_start(&self, _: &mut Random) -> Option<f64> {
        Some(1.0)
    }

    fn energy(&self, x: &f64) -> f64 {
        if *x < 0.0 { -x } else { x.cbrt() }
    }

    fn sweep(&self, x: &mut f64, walk: &mut Walk) {
        for _ in 0..5 {
            let new = *x + walk.random().random_range(-0.1..0.1);
            if walk.metropolis(self.energy(&new) - self.energy(x)) {
                *x = new;
            }
        }
    }
}

/// [`Gaussian`] with an order parameter `3 tanh(E) + y`, where the slope does not feel `y`.
/// That has the mean 0 and the variance 1, and forgets its past in this many sweeps.
pub struct SlowOrder(pub f64);

impl Model for SlowOrder {
    type State = [f64; 2];

    fn start(&self, _: Start, random: &mut Random) -> [f64; 2] {
        [0.0, random.sample(StandardNormal)]
    }

    fn energy(&self, state: &[f64; 2]) -> f64 {
        state[0]
    }

    fn sweep(&self, [x, y]: &mut [f64; 2], walk: &mut Walk) {
        Gaussian.sweep(x, walk);
        let (kept, kick) = ((-1.0 / self.0).exp(), walk.random().sample::<f64, _>(StandardNormal));
        *y = kept * *y + (1.0 - kept * kept).sqrt() * kick;
    }

    fn observables(&self) -> Vec<Observable> {
        vec![Observable::new("order").with_susceptibility(1.0)]
    }

    fn measure(&self, [x, y]: &[f64; 2]) -> Vec<f64> {
        vec![3.0 * x.tanh() + y]
    }
}
