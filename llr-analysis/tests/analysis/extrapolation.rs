//! Limits at infinite volume, from made-up results whose limits are known.

use llr_analysis::Estimate;
use llr_analysis::fit::{self, Extrapolation, Measured, Options, Point, Series};
use llr_analysis::import::FitRow;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::assert_covers;

const LENGTHS: [f64; 7] = [8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0];
/// Errors of the size that runs of these lengths have.
const BETA_ERRORS: [f64; 7] = [18e-6, 18e-6, 9e-6, 10e-6, 10e-6, 8e-6, 6.5e-6];
const VARIANCE_ERRORS: [f64; 7] = [1.7e-6, 3.8e-6, 1.5e-6, 1.9e-6, 1.8e-6, 1.6e-6, 1.7e-6];
const TRIALS: usize = 2000;

/// The finite-size shift as a function of `x = 8^4 / V`, and the errors.
type Truth = (fn(f64) -> f64, [f64; 7]);

/// Shifts as large as those of U(1), from barely to strongly curved. Half are no polynomials.
const CURVED: [Truth; 10] = [
    (|x| -4e-3 * x + 1e-4 * x * x, BETA_ERRORS),
    (|x| -4.5e-3 * x + 8e-4 * x * x, BETA_ERRORS),
    (|x| -4.7e-3 * x + 1.5e-3 * x * x - 5e-4 * x.powi(3), BETA_ERRORS),
    (|x| -4.6e-3 * x / (1.0 + 0.25 * x), BETA_ERRORS),
    (|x| 6e-4 * x - 2.3e-4 * x * x, VARIANCE_ERRORS),
    (|x| 7e-4 * x - 7e-4 * x * x + 3.7e-4 * x.powi(3), VARIANCE_ERRORS),
    (|x| 7e-4 * x / (1.0 + 0.9 * x), VARIANCE_ERRORS),
    (|x| 3e-4 * (2.5 * x).ln_1p(), VARIANCE_ERRORS),
    (|x| 5e-4 * x - 1.3e-4 * x * x + 2e-4 * (-2.0 * x.powf(-0.25)).exp(), VARIANCE_ERRORS),
    (|x| 2.8e-4 * x + 5e-4 * x / (1.0 + 4.5 * x), VARIANCE_ERRORS),
];

#[test]
fn the_average_covers_curved_truths_where_the_best_fit_does_not() {
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    let coverages = CURVED.map(|(shift, errors)| {
        let mut covered = [0.0; 2];
        for _ in 0..TRIALS {
            let point = |(&x, error): (&f64, f64)| {
                let noise: f64 = random.sample(StandardNormal);
                (Point { x, y: shift((8.0 / x).powi(4)) + error * noise, error }, x.powi(4))
            };
            let points = LENGTHS.iter().zip(errors).map(point).collect();
            let series = Series::new(points, None, None).unwrap();
            let best = fit::best(&series.fits).unwrap().fit.estimate(0);
            for (share, limit) in covered.iter_mut().zip([series.limit, best]) {
                *share += f64::from(limit.value.abs() < limit.error.unwrap()) / TRIALS as f64;
            }
        }
        covered
    });
    println!("the coverage of the average and of the best fit: {coverages:.3?}");
    // Where the curvature defeats a single fit, the average covers about as a standard error should.
    let defeated: Vec<f64> =
        coverages.iter().filter(|[_, best]| *best < 0.45).map(|[average, _]| *average).collect();
    let pooled = defeated.iter().sum::<f64>() / defeated.len() as f64;
    assert!(defeated.len() >= 4 && (0.6..0.8).contains(&pooled), "{defeated:?}");
    // The spread is added to a full statistical error, so a truth that most forms fit is covered
    // more often than that. None is covered less often, within four binomial errors.
    let margin = 4.0 * (0.24 / TRIALS as f64).sqrt();
    assert!(coverages.iter().all(|[average, _]| (0.6 - margin..0.9).contains(average)));
}

#[test]
fn the_average_of_two_lines_is_the_one_worked_out_by_hand() {
    // In 1/V = 4, 3, 2, 1 with unit errors, the last three points lie on y = 1/V. That fit has
    // chi^2 = 0, one degree of freedom and the limit 0 +- sqrt(7/3). With the first point, 2 above
    // the line, there are two, chi^2 = 6/5, and the limit is -1 +- sqrt(3/2).
    let points = [(1.0, 4.0, 6.0), (2.0, 3.0, 3.0), (3.0, 2.0, 2.0), (4.0, 1.0, 1.0)]
        .map(|(x, inverse, y)| (Point { x, y, error: 1.0 }, 1.0 / inverse));
    let series = Series::new(points.into(), None, Some(1)).unwrap();
    let all = 1.0 / (1.0 + (-0.4_f64).exp());
    let squared_error = all * 1.5 + (1.0 - all) * 7.0 / 3.0 + all * (1.0 - all);
    assert!((series.weights[0] - all).abs() < 1e-9 && (series.limit.value + all).abs() < 1e-9);
    assert!((series.limit.error.unwrap().powi(2) - squared_error).abs() < 1e-9);
    assert_eq!(series.heaviest().l_min, 1.0);
}

fn lattices(
    extents: &[&[usize]],
    values: impl Fn(f64) -> FitRow,
) -> llr_analysis::Result<Extrapolation> {
    let measured = |extents: &&[usize]| Measured::new(extents, values(extents[1] as f64));
    Extrapolation::of_lattices(
        &extents.iter().map(measured).collect::<Vec<_>>(),
        &Options::default(),
    )
}

fn exact(value: f64, error: f64) -> Option<Estimate> {
    Some(Estimate::new(value, Some(error)))
}

#[test]
fn the_short_axis_is_time_wherever_it_stands() {
    let values = |l: f64| {
        let mut row = FitRow::default();
        row.beta_c = exact(1.0 - l.powi(-3), 1e-5);
        row
    };
    let nt = |extents| lattices(extents, values).map(|fits| fits.geometry.unwrap().time_extent);
    assert_eq!(nt(&[&[4, 4, 4, 4], &[4, 8, 8, 8], &[12, 12, 12, 4]]).unwrap(), Some(4.0));
    assert_eq!(nt(&[&[8, 4, 4, 4], &[12, 6, 6, 6], &[8, 8, 8, 16]]).unwrap(), None);
    assert_eq!(nt(&[&[8, 16], &[12, 24], &[16, 32]]).unwrap(), None);
    let error = |extents| nt(extents).unwrap_err().to_string();
    assert!(
        error(&[&[4, 16, 16, 16], &[5, 20, 20, 20], &[6, 24, 24, 24]])
            .contains("Nt = 4 and Nt = 6")
    );
    assert!(error(&[&[8, 8], &[12, 12], &[16, 16, 16]]).contains("differs in dimension"));

    let fits = lattices(&[&[8, 8, 8], &[12, 12, 12], &[16, 16, 16]], values).unwrap();
    assert!(fits.warnings.iter().any(|warning| warning.contains("no lattice shows two phases")));
}

#[test]
fn the_interface_tension_loses_the_logarithm_of_its_dimension() {
    // P_min / P_max = c L^power exp(-2 sigma A), with A = Nt L^(d-1).
    for (time, axes, power) in [(&[][..], 2, 0.0), (&[], 3, 0.5), (&[4], 3, 0.5), (&[], 4, 1.0)] {
        let extents = [8, 12, 16, 24].map(|l| [time, &vec![l; axes]].concat());
        let values = |l: f64| {
            let area = time.iter().product::<usize>() as f64 * l.powi(axes as i32 - 1);
            let mut row = FitRow::default();
            row.interface_tension = exact(0.003 + (0.7 - power * l.ln()) / (2.0 * area), 1e-6);
            row
        };
        let fits = lattices(&extents.each_ref().map(Vec::as_slice), values).unwrap();
        assert!((fits.interface_tension.unwrap().limit.value - 0.003).abs() < 1e-12, "{extents:?}");
    }
}

#[test]
fn a_peak_without_a_rate_of_its_own_borrows_the_other_peaks() {
    // The lower peak's drift is smaller than its errors, and its noise bends it the wrong way.
    let noise = [2e-4, 0.0, -1e-4, -1e-4, 0.0, 1e-4, 3e-4];
    let row = |(&l, noise): (&f64, f64)| {
        let (mut row, decay) = (FitRow::default(), (-0.2 * l).exp());
        row.length = Some(l);
        row.low_peak = exact(0.4 - 2e-3 * decay + noise, 2e-4);
        row.high_peak = exact(0.6 + 0.03 * decay, 1e-5);
        row
    };
    let rows: Vec<FitRow> = LENGTHS.iter().zip(noise).map(row).collect();
    let fits = Extrapolation::of_table(&rows, &Options::default()).unwrap();
    assert!(fits.peaks[0].fit.is_none() && fits.warnings[0].contains("the other peak's b = 0.2"));
    assert_covers(fits.peaks[0].limit.as_ref().unwrap(), 0.4, 2e-4);
    assert_covers(&fits.latent_heat_from_peaks.unwrap(), 0.2, 2e-4);
}

#[test]
fn a_peak_on_a_nearly_straight_line_borrows_the_other_peaks_rate() {
    let row = |&l: &f64| {
        let mut row = FitRow::default();
        row.length = Some(l);
        row.low_peak = exact(0.45 - 0.055 * (-0.003 * l).exp(), 4e-4);
        row.high_peak = exact(0.6 + 0.03 * (-0.2 * l).exp(), 1e-5);
        row
    };
    let rows: Vec<FitRow> = LENGTHS.iter().map(row).collect();
    let fits = Extrapolation::of_table(&rows, &Options::default()).unwrap();
    assert!(fits.peaks[0].fit.is_none() && fits.warnings[0].contains("the other peak's b = 0.2"));
    assert!(fits.latent_heat_from_peaks.unwrap().error.unwrap() < 1e-3);
}
