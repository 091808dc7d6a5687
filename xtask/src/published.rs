//! Published values, from arXiv:1509.08391 unless another source is named. They serve for comparison only.

use std::path::PathBuf;

use llr_analysis::Estimate;
use llr_analysis::import::{FitRow, read_fit_table};

/// A value and its error.
pub type Value = (f64, f64);

/// `L_min`, `k_max`, the limit and `chi2_red`.
pub type Fit = (f64, usize, Value, f64);

pub const BETA_C_INFINITY: Value = (1.011126, 2e-6);
/// Of Arnold et al., hep-lat/0210010.
pub const BETA_C_INFINITY_ARNOLD: Value = (1.0111331, 2.1e-6);
/// The `L_min` and `k_max` of the fits that the paper quotes.
pub const BETA_C_CHOICE: (f64, usize) = (8.0, 2);
pub const LATENT_HEAT_CHOICE: (f64, usize) = (12.0, 2);
pub const LATENT_HEAT: Value = (0.02688, 7e-5);
pub const LOW_PEAK: Value = (0.6279, 9e-4);
pub const HIGH_PEAK: Value = (0.65485, 4e-5);
pub const LATENT_HEAT_FROM_PEAKS: Value = (0.0270, 9e-4);
pub const LARGEST_LENGTH: usize = 20;
/// 512 cores for "about five days", on the largest lattice alone.
pub const CORE_HOURS_AT_20: f64 = 61_000.0;

pub const BETA_C_FITS: [Fit; 7] = [
    (14.0, 1, (1.011125, 3e-6), 0.91),
    (12.0, 1, (1.011121, 3e-6), 2.42),
    (12.0, 2, (1.011129, 4e-6), 0.67),
    (10.0, 1, (1.011116, 5e-6), 7.44),
    (10.0, 2, (1.011127, 3e-6), 0.60),
    (8.0, 1, (1.011093, 5e-6), 90.26),
    (8.0, 2, (1.011126, 2e-6), 0.62),
];

pub const LATENT_HEAT_FITS: [Fit; 9] = [
    (14.0, 1, (0.02712, 9e-5), 4.6),
    (12.0, 1, (0.0273, 2e-4), 31.0),
    (12.0, 2, (0.02688, 7e-5), 1.4),
    (10.0, 1, (0.0276, 2e-4), 74.0),
    (10.0, 2, (0.02710, 12e-5), 9.7),
    (10.0, 3, (0.02681, 9e-5), 1.4),
    (8.0, 1, (0.0281, 4e-4), 335.0),
    (8.0, 2, (0.02731, 15e-5), 26.0),
    (8.0, 3, (0.02703, 11e-5), 6.7),
];

/// On 12^4: the coupling, and the plaquette from LLR and from reweighting.
pub const PLAQUETTES: [(f64, Value, Value); 6] = [
    (1.006, (0.60180, 6e-5), (0.601714, 8e-6)),
    (1.008, (0.60901, 8e-5), (0.60906, 1e-5)),
    (1.010, (0.6271, 4e-4), (0.6274, 1e-4)),
    (1.01023, (0.6349, 5e-4), (0.6352, 1e-4)),
    (1.012, (0.65685, 5e-5), (0.65687, 1e-5)),
    (1.014, (0.66018, 4e-5), (0.660230, 5e-6)),
];

/// `L` and `b_dis`.
pub const B_DIS: [(usize, Value); 5] = [
    (8, (-3.1e-10, 2e-11)),
    (10, (-5.9e-11, 4e-12)),
    (12, (-1.8e-11, 1e-12)),
    (14, (-4e-12, 1e-12)),
    (16, (-9e-13, 3e-13)),
];

/// Sp(4) on 4x20^3, by the TELOS collaboration's importance sampling: the coupling and the plaquette.
pub const SP4_PLAQUETTES: [(f64, Value); 3] =
    [(7.335, (0.569618, 23e-6)), (7.34, (0.571662, 62e-6)), (7.345, (0.573782, 28e-6))];
/// Of that collaboration's LLR run on the same lattice: our estimate, from its logs and run sizes.
pub const SP4_CORE_HOURS: f64 = 20_000.0;
/// SU(3) on 4x20^3, by LLR (Lucini et al., arXiv:2305.07463). We take it for exact.
pub const SU3_EQUAL_HEIGHT_BETA: f64 = 5.69187;

pub struct Parameters {
    pub plaquettes: (f64, f64),
    pub windows: usize,
    pub sweeps: usize,
    pub robbins_monro: usize,
    pub repeats: usize,
}

/// `None` for a lattice that the paper does not have.
pub fn parameters(length: usize) -> Option<Parameters> {
    let (plaquettes, sweeps, robbins_monro) = match length {
        8 => ((0.5722222, 0.67), 250, 600),
        10..=LARGEST_LENGTH => ((0.59, 0.687777), 200, 400),
        _ => return None,
    };
    Some(Parameters { plaquettes, windows: 512, sweeps, robbins_monro, repeats: 20 })
}

/// The numbers of windows in the study of their width. The paper lists none for `L = 8`.
pub fn divisions(length: usize) -> &'static [usize] {
    match length {
        10 => &[8, 16, 32, 64, 128, 512],
        12 => &[8, 16, 20, 32, 64, 128, 512],
        14 => &[16, 32, 64, 512],
        16 => &[16, 32, 64, 128, 512],
        _ => &[],
    }
}

/// Without the second digit of the error, where the source has none.
pub fn as_printed(value: &Estimate) -> String {
    let text = value.to_string();
    let shortened = text.split_once("0(").and_then(|(digits, rest)| {
        let (error, exponent) = rest.split_once("0)")?;
        Some(format!("{}({error}){exponent}", digits.trim_end_matches('.')))
    });
    shortened.unwrap_or(text)
}

pub fn estimate((value, error): Value) -> Estimate {
    Estimate::new(value, Some(error))
}

pub fn table_path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../data/published").join(name)
}

/// A table under `data/published`.
#[derive(Clone, Copy)]
pub struct Source {
    pub name: &'static str,
    table: &'static str,
}

pub const PAPER: Source = Source { name: "the paper", table: "sizes.csv" };
pub const ARNOLD: Source = Source { name: "Arnold et al.", table: "sizes-arnold.csv" };
pub const SOURCES: [Source; 2] = [PAPER, ARNOLD];

impl Source {
    /// The row of one lattice; empty if it has none.
    pub fn row(self, length: usize) -> llr_analysis::Result<FitRow> {
        let rows = read_fit_table(&table_path(self.table))?;
        Ok(rows.into_iter().find(|row| row.length == Some(length as f64)).unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_values_keep_their_digits() {
        let printed = |value| as_printed(&estimate(value));
        assert_eq!(printed((1.011126, 2e-6)), "1.011126(2)");
        assert_eq!(printed((0.02710, 12e-5)), "0.02710(12)");
        assert_eq!(printed((1.010245, 1e-5)), "1.010245(10)");
        assert_eq!(printed((0.0270, 9e-4)), "0.0270(9)");
        assert_eq!(printed((-4e-12, 1e-12)), "-4(1)e-12");
    }
}
