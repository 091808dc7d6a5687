//! The keys here are a promise to users' scripts: add to them, but change none.

use llr_analysis::{Canonical, Estimate};
use serde_json::{Value, json};

use super::monitoring::Exchange;
use super::text::headline;
use crate::outcome::{Analysis, Origin, Outcome};

pub fn of(outcome: &Outcome) -> Value {
    let model = outcome.model.as_ref();
    let mut json = json!({
        "model": model.map(|model| &model.name),
        "parameters": model.map(|model| &model.parameters),
        "lattice": outcome.lattice,
    });
    for (key, _, estimate) in headline(outcome) {
        json[key] = json!(estimate);
    }
    json["size"] = json!(outcome.analysis.as_ref().map(|analysis| analysis.density.size()));
    if let Some(volume) = model.and_then(|model| model.volume) {
        json["volume"] = json!(volume);
    }
    json["cpu_seconds"] = json!(outcome.cpu_seconds());
    json["warnings"] = json!(outcome.warnings);
    let word = outcome.words().energy;
    json["at_beta"] = outcome.analysis.iter().flat_map(|own| at_beta(own, &word)).collect();
    json["checks"] = json!(outcome.analysis.as_ref().map(|analysis| {
        let checks = analysis.density.diagnostics();
        json!({
            "estimator": checks.estimator,
            "force_minus_mean_shift": checks.force_minus_mean_shift,
            "hot_minus_cold": checks.hot_minus_cold,
            "autocorrelation_rounds": checks.autocorrelation_rounds,
            "beta_c": checks.beta_c,
            "peak_variance": checks.peak_variance,
            "barrier": checks.barrier,
        })
    }));
    json["exchange"] = json!(outcome.results().and_then(Exchange::of));
    if let Origin::Import { recognised, .. } = &outcome.origin {
        json["recognised"] = json!(recognised);
    }
    json
}

/// The mean of `u` stands under `energy`, and under the model's own `word`.
fn at_beta(analysis: &Analysis, word: &str) -> Vec<Value> {
    let ensembles = &analysis.summary.at_beta;
    let known = || ensembles.iter().filter_map(|(_, ensemble)| ensemble.as_ref());
    let entry = |(beta, ensemble): &(f64, Option<Canonical>)| {
        let ensemble = ensemble.as_ref();
        let free_energy = known()
            .next()
            .and_then(|first| analysis.density.free_energy_difference(*beta, first.beta).ok());
        let mut entry = json!({
            "beta": beta,
            "energy": ensemble.map(|at| &at.mean),
            word: ensemble.map(|at| &at.mean),
            "variance": ensemble.map(|at| &at.variance),
            "binder": ensemble.map(|at| &at.binder),
            "free_energy_difference": free_energy.map(|(difference, _)| difference),
        });
        for (index, (name, _)) in known().take(1).flat_map(|first| &first.observables).enumerate() {
            let value: Option<&Estimate> = ensemble.map(|at| &at.observables[index].1);
            entry[name] = json!(value);
        }
        entry
    };
    ensembles.iter().map(entry).collect()
}
