//! From a table of slopes to `beta_c`.
//!
//! `cargo run --release --example slopes_to_beta_c -- [FILE PLAQUETTES]`. Without a file it makes up
//! a table: a van der Waals loop about `beta = 1`, with errors.

use llr_analysis::import::{Options, read_slopes};
use llr_analysis::{DensityOfStates, SlopeTable};

fn made_up(size: f64) -> llr_analysis::Result<SlopeTable> {
    let plaquettes: Vec<f64> = (0..=80).map(|k| 0.3 + 0.005 * f64::from(k)).collect();
    let slopes =
        plaquettes.iter().map(|u| -1.0 - 10.0 * (u - 0.4) * (u - 0.5) * (u - 0.6)).collect();
    SlopeTable::with_errors(
        plaquettes.iter().map(|u| u * size).collect(),
        slopes,
        vec![1e-4; plaquettes.len()],
    )
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (table, size) = match &arguments[..] {
        [] => (made_up(1e4)?, 1e4),
        [file, plaquettes] => {
            let mut options = Options::default();
            options.size = Some(plaquettes.parse()?);
            let imported = read_slopes(&[file.into()], &options)?;
            imported.recognised.iter().for_each(|line| println!("{line}"));
            (imported.table, imported.size)
        }
        _ => return Err("give a file and its number of plaquettes, or nothing".into()),
    };

    let summary = DensityOfStates::from_table(&table, size)?.summary(&[]);
    summary.warnings.iter().for_each(|warning| println!("warning: {warning}"));
    let peak = summary.peak.ok_or("the variance has no peak")?;
    println!("beta_c {}, peak variance {}", peak.beta, peak.value);
    match summary.coexistence {
        Some(phases) => println!(
            "equal height at {}, latent heat {}",
            phases.equal_height_beta, phases.latent_heat
        ),
        None => println!("there is no double peak"),
    }
    Ok(())
}
