//! An ordinary canonical run of 4d U(1) that measures Wilson loops on both sides of the transition.
//!
//! `cargo run --release --example wilson_loops`

use llr_lattice::llr_core::{self, Model, Start, Walker, Weight};
use llr_lattice::{Quantity, U1};

const BINS: usize = 20;
const MEASUREMENTS_PER_BIN: usize = 10;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let loops = [(1, 1), (1, 2), (2, 2), (3, 3)].map(|(r, t)| Quantity::Wilson(r, t));
    let model = U1::new("8x8x8x8".parse()?).measuring(&loops)?;
    let random = &mut llr_core::seeded(1);
    for beta in [0.9, 1.1] {
        let weight = Weight::Canonical { beta };
        let mut walker = Walker::new(&model, Start::Cold, random);
        let mut bins = vec![[0.0; 4]; BINS + 1];
        for bin in &mut bins {
            for _ in 0..MEASUREMENTS_PER_BIN {
                for _ in 0..10 {
                    walker.sweep(&model, weight, random);
                    walker.relax(&model, 3);
                }
                walker.refresh(&model, weight, random)?;
                for (sum, value) in bin.iter_mut().zip(model.measure(walker.state())) {
                    *sum += value / MEASUREMENTS_PER_BIN as f64;
                }
            }
        }
        for (index, quantity) in loops.iter().enumerate() {
            // The first bin only thermalises.
            let values = || bins[1..].iter().map(|bin| bin[index]);
            let mean = values().sum::<f64>() / BINS as f64;
            let variance =
                values().map(|value| (value - mean).powi(2)).sum::<f64>() / (BINS - 1) as f64;
            println!(
                "beta {beta}  {quantity}  {mean:.4} +- {:.4}",
                (variance / BINS as f64).sqrt()
            );
        }
    }
    Ok(())
}
