//! Keeps every pull, so that none above 3 goes unmentioned, and every requirement that fails.

use std::collections::HashMap;

use llr_analysis::Estimate;

use crate::published;

/// A value that CI holds against the paper must agree within this many errors.
pub const TOLERANCE: f64 = 4.0;
const NOTEWORTHY: f64 = 3.0;

#[derive(Default)]
pub struct Comparisons {
    pulls: Vec<(String, f64)>,
    /// What is known of a pull's cause, by its label.
    findings: HashMap<String, String>,
    pub failures: Vec<String>,
}

impl Comparisons {
    /// The cell for a pull.
    pub fn pull(&mut self, label: &str, pull: Option<f64>) -> String {
        self.pulls.extend(pull.map(|pull| (label.into(), pull)));
        pull.map_or("-".into(), |pull| format!("{pull:+.1}"))
    }

    /// The cells for our value, the published one, and the pull.
    pub fn cells(
        &mut self,
        label: &str,
        ours: Option<&Estimate>,
        theirs: Option<&Estimate>,
    ) -> Vec<String> {
        vec![
            ours.map_or("-".into(), Estimate::to_string),
            theirs.map_or("-".into(), published::as_printed),
            self.pull(label, ours.zip(theirs).and_then(|(ours, theirs)| ours.pull(theirs))),
        ]
    }

    /// Fails unless our value exists, agrees, and is precise enough for that to mean something.
    pub fn hold(
        &mut self,
        label: &str,
        ours: Option<&Estimate>,
        theirs: &Estimate,
        largest_error: f64,
    ) {
        let Some(ours) = ours else { return self.require(false, format!("{label} has no value")) };
        self.cap(label, ours, largest_error);
        self.require(
            ours.pull(theirs).is_some_and(|pull| pull.abs() <= TOLERANCE),
            format!(
                "{label} = {ours} disagrees with the published {}",
                published::as_printed(theirs)
            ),
        );
    }

    pub fn cap(&mut self, label: &str, ours: &Estimate, largest_error: f64) {
        self.require(
            ours.error.is_some_and(|error| error <= largest_error),
            format!("{label} = {ours} should have an error of at most {largest_error:e}"),
        );
    }

    /// Fails unless a difference of our own values vanishes. Returns the cell for its pull.
    pub fn hold_at_zero(&mut self, label: &str, difference: &Estimate) -> String {
        let pull = difference.pull(&Estimate::new(0.0, None));
        let vanishes = pull.is_some_and(|pull| pull.abs() <= TOLERANCE);
        self.require(vanishes, format!("{label} is not zero"));
        self.pull(label, pull)
    }

    pub fn require(&mut self, holds: bool, failure: String) {
        self.failures.extend((!holds).then_some(failure));
    }

    pub fn explain(&mut self, label: &str, finding: &str) {
        self.findings.insert(label.into(), finding.into());
    }

    pub fn count(&self) -> usize {
        self.pulls.len()
    }

    /// Each pull above 3, with what is known of its cause.
    pub fn large_pulls(&self) -> Vec<String> {
        let large = self.pulls.iter().filter(|(_, pull)| pull.abs() > NOTEWORTHY);
        let describe = |(label, pull): &(String, f64)| {
            let finding = self
                .findings
                .get(label)
                .map_or("Its cause has not been investigated.", String::as_str);
            format!("{label} has the pull {pull:+.1}. {finding}")
        };
        large.map(describe).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failures(ours: Option<(f64, f64)>) -> Vec<String> {
        let mut comparisons = Comparisons::default();
        let theirs = published::estimate((1.0, 0.004));
        comparisons.hold("x", ours.map(published::estimate).as_ref(), &theirs, 0.003);
        comparisons.failures
    }

    #[test]
    fn a_held_value_must_exist_agree_and_be_precise() {
        assert!(failures(Some((1.019, 0.003))).is_empty());
        assert_eq!(
            failures(Some((0.979, 0.003))),
            ["x = 0.9790(30) disagrees with the published 1.000(4)"]
        );
        assert_eq!(
            failures(Some((1.0, 0.1))),
            ["x = 1.00(10) should have an error of at most 3e-3"]
        );
        assert_eq!(failures(None), ["x has no value"]);
        assert_eq!(failures(Some((f64::NAN, 0.001))).len(), 1);
    }

    #[test]
    fn a_difference_must_vanish_within_four_errors() {
        let mut comparisons = Comparisons::default();
        for (label, value) in [("near", 3.9), ("far", -4.1), ("unknown", f64::NAN)] {
            comparisons.hold_at_zero(label, &published::estimate((value, 1.0)));
        }
        assert_eq!(comparisons.failures, ["far is not zero", "unknown is not zero"]);
    }

    #[test]
    fn only_pulls_above_three_are_mentioned() {
        let mut comparisons = Comparisons::default();
        comparisons.pull("small", Some(2.9));
        comparisons.pull("large", Some(-3.1));
        comparisons.pull("absent", None);
        assert_eq!(
            comparisons.large_pulls(),
            ["large has the pull -3.1. Its cause has not been investigated."]
        );
    }
}
