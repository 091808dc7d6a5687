//! Keeps every pull, so that none above 3 goes unmentioned.

use llr_analysis::Estimate;

/// A value that CI holds against the paper must agree within this many errors.
const TOLERANCE: f64 = 4.0;
const NOTEWORTHY: f64 = 3.0;

/// What is known of the large pulls, by the beginning of their label.
const FINDINGS: [(&str, &str); 0] = [];

struct Pull {
    label: String,
    size: f64,
    is_held: bool,
}

#[derive(Default)]
pub struct Comparisons(Vec<Pull>);

impl Comparisons {
    /// The cells for our value, the other one, and the pull.
    pub fn cells(
        &mut self,
        label: String,
        ours: Option<&Estimate>,
        other: Option<&Estimate>,
    ) -> Vec<String> {
        let pull = ours.zip(other).and_then(|(ours, other)| ours.pull(other));
        self.0.extend(pull.map(|size| Pull { label, size, is_held: false }));
        let show = |value: Option<&Estimate>| value.map_or("-".into(), Estimate::to_string);
        vec![show(ours), show(other), pull.map_or("-".into(), |pull| format!("{pull:+.1}"))]
    }

    /// Likewise, for a value whose disagreement, or absence, is a failure.
    pub fn held(
        &mut self,
        label: String,
        ours: Option<&Estimate>,
        other: Option<&Estimate>,
    ) -> Vec<String> {
        let size =
            ours.zip(other).and_then(|(ours, other)| ours.pull(other)).unwrap_or(f64::INFINITY);
        self.0.push(Pull { label: label.clone(), size, is_held: true });
        self.cells(label, ours, other)
    }

    pub fn large_pulls(&self) -> Vec<String> {
        let describe = |pull: &Pull| {
            let finding = FINDINGS.iter().find(|(start, _)| pull.label.starts_with(start));
            format!(
                "{} has the pull {:+.1}. {}",
                pull.label,
                pull.size,
                finding.map_or("Its cause is not known.", |(_, text)| text)
            )
        };
        self.0
            .iter()
            .filter(|pull| !pull.is_held && pull.size.abs() > NOTEWORTHY)
            .map(describe)
            .collect()
    }

    pub fn failures(&self) -> Vec<String> {
        self.0
            .iter()
            .filter(|pull| pull.is_held && pull.size.abs() > TOLERANCE)
            .map(|pull| pull.label.clone())
            .collect()
    }
}
