//! The zero of `Z(beta)` nearest to the real axis, by Newton's method on
//!
//! ```text
//! Z(beta_c + z) / Z(beta_c) = <exp(z E)> at beta_c.
//! ```
//!
//! Two sharp peaks a distance `D` apart give `cosh(z D / 2)`, which vanishes at `z = i pi / D`.

use nalgebra::Complex;

use crate::distribution::Distribution;
use crate::{DensityOfStates, Estimate, Extremum};

/// A zero of the partition function at complex coupling. At a first-order transition its imaginary
/// part tends to `pi / (size * latent heat)`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FisherZero {
    /// The real part.
    pub re: Estimate,
    /// The imaginary part, which is positive.
    pub im: Estimate,
}

impl DensityOfStates {
    /// The first zero above the peak of the variance, if nine resamples in ten find it too.
    pub fn fisher_zero(&self, peak: &Extremum) -> Option<FisherZero> {
        let peaks = peak.beta.resamples().iter().filter(|beta| beta.is_finite()).count();
        let [re, im] = self.estimates(|sample| {
            let beta = self.peak_coupling(sample)?;
            let zero = first_zero(&Distribution::new(self.states(sample), beta))?;
            Some([beta + zero.re, zero.im])
        })?;
        let zeros = im.resamples().iter().filter(|im| im.is_finite()).count();
        (10 * zeros >= 9 * peaks).then_some(FisherZero { re, im })
    }
}

/// The zero's offset from the distribution's coupling.
fn first_zero(distribution: &Distribution) -> Option<Complex<f64>> {
    let sigma = distribution.variance.sqrt();
    // The factors would overflow in the far tails of a whole spectrum.
    let first = distribution.weights.iter().position(|&weight| weight > 0.0)?;
    let last = distribution.weights.iter().rposition(|&weight| weight > 0.0)?;
    // <exp(z x)> and its derivative, with x the energy in standard deviations from the mean.
    let evaluate = |z: Complex<f64>| {
        let position = |node: usize| (distribution.energy(node) - distribution.mean) / sigma;
        let (mut factor, ratio) =
            ((z * position(first)).exp(), (z * (position(1) - position(0))).exp());
        let (mut value, mut derivative) = (Complex::new(0.0, 0.0), Complex::new(0.0, 0.0));
        for (node, weight) in distribution.weights.iter().enumerate().take(last + 1).skip(first) {
            value += factor * weight;
            derivative += factor * (weight * position(node));
            factor *= ratio;
        }
        (value, derivative)
    };
    // Two sharp peaks have their zero at pi/2. Beyond 4, a Gaussian's Z is lost in the noise.
    let mut heights = (14..40).map(|tenths| Complex::new(0.0, 0.1 * f64::from(tenths)));
    let mut z = heights.find(|&z| evaluate(z).0.re < 0.0)?;
    for _ in 0..30 {
        let (value, derivative) = evaluate(z);
        let step = value / derivative;
        z -= step;
        if step.norm() < 1e-9 {
            return (z.im > 0.0 && z.norm() < 5.0).then(|| z / sigma);
        }
    }
    None
}
