use llr_analysis::Estimate;
use statrs::distribution::ContinuousCDF;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn standard_deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0))
        .sqrt()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The values of `function`, with errors from leaving out each of the independent `samples` in turn.
pub fn jackknife<T: Copy, const N: usize>(
    samples: &[T],
    function: impl Fn(&[T]) -> [f64; N],
) -> [Estimate; N] {
    let without = |out: usize| function(&[&samples[..out], &samples[out + 1..]].concat());
    let (whole, parts): (_, Vec<[f64; N]>) =
        (function(samples), (0..samples.len()).map(without).collect());
    let count = samples.len() as f64;
    std::array::from_fn(|index| {
        let values: Vec<f64> = parts.iter().map(|part| part[index]).collect();
        Estimate::new(
            whole[index],
            Some((count - 1.0) / count.sqrt() * standard_deviation(&values)),
        )
    })
}

/// Of independent estimates, by their inverse variances.
pub fn weighted_mean<'a>(estimates: impl IntoIterator<Item = &'a Estimate>) -> Estimate {
    let (mut sum, mut weights) = (0.0, 0.0_f64);
    for estimate in estimates {
        let weight = estimate.error.unwrap_or(f64::NAN).powi(-2);
        (sum, weights) = (sum + weight * estimate.value, weights + weight);
    }
    Estimate::new(sum / weights, Some(weights.powf(-0.5)))
}

#[derive(Clone, Copy, Default)]
pub struct ChiSquared {
    value: f64,
    pub freedom: usize,
}

impl ChiSquared {
    /// Of independent `pulls`, after fitting so many `parameters`.
    pub fn of(pulls: impl Iterator<Item = f64>, parameters: usize) -> Self {
        let squares: Vec<f64> = pulls.map(|pull| pull * pull).collect();
        Self { value: squares.iter().sum(), freedom: squares.len().saturating_sub(parameters) }
    }

    /// Whether independent estimates have one value.
    pub fn about_mean(estimates: &[&Estimate]) -> Self {
        let mean = Estimate::new(weighted_mean(estimates.iter().copied()).value, None);
        Self::of(estimates.iter().filter_map(|estimate| estimate.pull(&mean)), 1)
    }

    /// The chance of a larger value; NaN without a degree of freedom.
    pub fn p(self) -> f64 {
        let law = statrs::distribution::ChiSquared::new(self.freedom as f64);
        law.map_or(f64::NAN, |law| law.sf(self.value))
    }

    /// The root of the reduced value.
    pub fn scatter(self) -> f64 {
        (self.value / self.freedom as f64).sqrt()
    }

    /// The value, the degrees of freedom and the p-value, for a table.
    pub fn cells(self) -> Vec<String> {
        let p = self.p();
        let p = if p < 0.01 { format!("{p:.0e}") } else { format!("{p:.2}") };
        vec![format!("{:.1}", self.value), self.freedom.to_string(), p]
    }
}

impl std::iter::Sum for ChiSquared {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            value: sum.value + part.value,
            freedom: sum.freedom + part.freedom,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::published::estimate;

    #[test]
    fn the_jackknife_of_a_mean_is_its_standard_error() {
        let [found] = jackknife(&[1.0, 2.0, 6.0], |values| [mean(values)]);
        assert_eq!(found.value, 3.0);
        assert!((found.error.unwrap() - (7.0_f64 / 3.0).sqrt()).abs() < 1e-12);
    }

    #[test]
    fn two_estimates_two_errors_apart() {
        let pair = [&estimate((0.0, 3.0)), &estimate((10.0, 4.0))];
        assert_eq!(weighted_mean(pair).to_string(), "3.6(24)");
        let test = ChiSquared::about_mean(&pair);
        assert_eq!(test.cells(), ["4.0", "1", "0.05"]);
        assert_eq!([test, test].into_iter().sum::<ChiSquared>().cells(), ["8.0", "2", "0.02"]);
    }
}
