use crate::{Canonical, Coexistence, DensityOfStates, Extremum, FisherZero, Warning};

/// The whole first-order analysis, with every warning gathered in one list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// `beta_c` and the peak variance.
    pub peak: Option<Extremum>,
    /// The minimum of the Binder cumulant.
    pub binder: Option<Extremum>,
    /// The double peak.
    pub coexistence: Option<Coexistence>,
    /// The first Fisher zero.
    pub fisher_zero: Option<FisherZero>,
    /// The name of each observable that has a susceptibility, and the peak of that.
    pub susceptibility_peaks: Vec<(String, Option<Extremum>)>,
    /// Each coupling asked for, with its ensemble unless that lies beyond the range.
    pub at_beta: Vec<(f64, Option<Canonical>)>,
    /// Those of the input, then those of the values above.
    pub warnings: Vec<Warning>,
}

impl DensityOfStates {
    /// Analyses the transition, and the ensembles at `betas`.
    pub fn summary(&self, betas: &[f64]) -> Summary {
        let peak = self.variance_peak();
        let binder = peak.as_ref().and_then(|peak| self.binder_minimum(peak));
        let coexistence = self.coexistence();
        let mut warnings = self.warnings().to_vec();
        // These three couplings nearly coincide, so one warning speaks for all.
        let clipped = [
            peak.as_ref().map(|peak| &peak.clipped),
            binder.as_ref().map(|binder| &binder.clipped),
            coexistence.as_ref().map(|phases| &phases.clipped),
        ];
        warnings.extend(clipped.into_iter().flatten().flatten().next().cloned());
        let at_beta: Vec<_> = betas.iter().map(|&beta| (beta, self.at_beta(beta).ok())).collect();
        warnings.extend(at_beta.iter().filter_map(|(beta, ensemble)| match ensemble {
            Some(ensemble) => ensemble.clipped.clone(),
            None => Some(Warning::OutOfRange { beta: *beta }),
        }));
        let fisher_zero = peak.as_ref().and_then(|peak| self.fisher_zero(peak));
        let susceptibility_peaks = self.susceptibility_peaks();
        Summary { peak, binder, coexistence, fisher_zero, susceptibility_peaks, at_beta, warnings }
    }
}
