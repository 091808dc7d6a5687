//! The paper's own fit tables are reproduced in the `tests` crate.

use llr_analysis::Error;
use llr_analysis::fit::{self, Point};

fn points(xs: &[f64], y: impl Fn(f64) -> f64) -> Vec<Point> {
    xs.iter().map(|&x| Point { x, y: y(x), error: 0.1 }).collect()
}

#[test]
fn a_line_has_the_textbook_covariance_and_p_value() {
    // In t = x^2 = 0, 1, 2, 3 the residuals of y = 1 + 2t are +-0.1.
    let xs = [0.0, 1.0, 2_f64.sqrt(), 3_f64.sqrt()];
    let fit = fit::in_squared_width(&points(&xs, |x| {
        1.0 + 2.0 * x * x + if (0.5..1.5).contains(&x) { -0.1 } else { 0.1 }
    }))
    .unwrap();
    let found = [
        &fit.parameters[..],
        &fit.covariance.concat(),
        &[fit.chi2_red, fit.p_value, fit.scaled_errors[1]],
    ]
    .concat();
    let exact = [1.0, 2.0, 0.007, -0.003, -0.003, 0.002, 2.0, (-2_f64).exp(), 0.004_f64.sqrt()];
    assert!(found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
}

#[test]
fn an_exponential_and_a_power_law_are_recovered() {
    let lengths = [8.0, 10.0, 12.0, 16.0, 20.0];
    let decay = fit::exponential(&points(&lengths, |l| 0.65 + 40.0 * (-0.3 * l).exp())).unwrap();
    assert!(
        decay.parameters.iter().zip([0.65, 40.0, 0.3]).all(|(a, b)| (a / b - 1.0).abs() < 1e-4),
        "{decay:?}"
    );
    assert!(
        (fit::power_law(&points(&lengths, |l| 3.0 * l.powf(1.5))).unwrap().parameters[1] - 1.5)
            .abs()
            < 1e-9
    );
}

#[test]
fn fits_that_cannot_be_made_say_why() {
    let in_volume = |lengths: &[f64], l_min, k_max| {
        let paired: Vec<_> =
            points(lengths, |l| l).into_iter().map(|point| (point, point.x.powi(4))).collect();
        fit::in_inverse_volume(&paired, l_min, k_max).unwrap_err()
    };
    assert!(matches!(in_volume(&[], None, None), Error::TooFewPoints { points: 0, .. }));
    assert!(matches!(
        in_volume(&[8.0, 10.0], None, None),
        Error::TooFewPoints { points: 2, parameters: 2 }
    ));
    assert!(matches!(
        in_volume(&[8.0, 10.0, 12.0, 14.0], Some(10.0), Some(2)),
        Error::TooFewPoints { points: 3, parameters: 3 }
    ));
    assert!(matches!(in_volume(&[8.0, 8.0, 8.0], None, None), Error::Singular(_)));
    assert!(matches!(in_volume(&[8.0, 10.0, f64::NAN], None, None), Error::Data(_)));
    assert!(matches!(
        fit::exponential(&points(&[1.0, 2.0, 3.0, 4.0], |x| x * x)),
        Err(Error::Singular(_))
    ));
}
