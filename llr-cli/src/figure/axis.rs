//! An axis whose labels have just the digits that tell its ticks apart.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Clone)]
pub struct Axis {
    /// The ends; for a logarithmic axis, their logarithms.
    span: Range<f64>,
    logarithmic: bool,
    ticks: Vec<f64>,
    decimals: usize,
    /// Labels are in units of ten to this power.
    exponent: i32,
}

impl Axis {
    /// An axis that holds all `values`, with these fractions of room below and above.
    pub fn around(values: impl Iterator<Item = f64>, logarithmic: bool, room: [f64; 2]) -> Self {
        let values = values
            .map(|value| if logarithmic { value.log10() } else { value })
            .filter(|value| value.is_finite());
        let (lo, hi) = values
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let largest = lo.abs().max(hi.abs());
        let (lo, hi) = if hi - lo > 1e-12 * largest {
            (lo, hi)
        } else {
            (lo - 0.05 * largest - 1e-9, hi + 0.05 * largest + 1e-9)
        };
        let span = lo - room[0] * (hi - lo)..hi + room[1] * (hi - lo);
        if logarithmic {
            let decades = span.start.floor() as i32..=span.end.ceil() as i32;
            let steps: &[f64] = if span.end - span.start < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let stride = ((span.end - span.start) / 8.0).ceil() as usize;
            let ticks = decades
                .step_by(stride)
                .flat_map(|decade| steps.iter().map(move |step| step * 10_f64.powi(decade)));
            let ticks = ticks.filter(|tick| span.contains(&tick.log10())).collect();
            return Self { span, logarithmic, ticks, decimals: 0, exponent: 0 };
        }
        let rough = (span.end - span.start) / 7.5;
        let unit = 10_f64.powf(rough.log10().floor());
        let step = unit
            * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= rough).unwrap_or(10.0);
        let ticks = ((span.start / step).ceil() as i64..=(span.end / step).floor() as i64)
            .map(|n| n as f64 * step)
            .collect();
        let order = largest.max(step).log10().floor() as i32;
        let exponent = if (-2..5).contains(&order) { 0 } else { order };
        let decimals = (exponent - (1.001 * step).log10().floor() as i32).max(0) as usize;
        Self { span, logarithmic, ticks, decimals, exponent }
    }

    /// The title, with the power of ten that the labels leave out.
    pub fn title(&self, label: &str) -> String {
        if self.exponent == 0 {
            label.into()
        } else {
            format!("{label}  (× {})", power_of_ten(self.exponent))
        }
    }

    /// Where a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        ((value - self.span.start) / (self.span.end - self.span.start)).clamp(0.0, 1.0)
    }

    /// The characters in the longest label.
    pub fn label_length(&self) -> usize {
        self.ticks.iter().map(|tick| self.format_ext(tick).chars().count()).max().unwrap_or(1)
    }
}

fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| {
        c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.fraction(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.max_num_points() == 0 { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        if self.logarithmic {
            10_f64.powf(self.span.start)..10_f64.powf(self.span.end)
        } else {
            self.span.clone()
        }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        if !self.logarithmic {
            return format!("{:.*}", self.decimals, value / 10_f64.powi(self.exponent))
                .replace('-', "−");
        }
        let decade = (1.001 * value).log10().floor() as i32;
        match (value / 10_f64.powi(decade)).round() {
            _ if (0..4).contains(&decade) => format!("{value:.0}"),
            1.0 => power_of_ten(decade),
            factor => format!("{factor}×{}", power_of_ten(decade)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(lo: f64, hi: f64) -> Vec<String> {
        let axis = Axis::around([lo, hi].into_iter(), false, [0.0; 2]);
        axis.ticks.iter().map(|tick| axis.format_ext(tick)).collect()
    }

    #[test]
    fn ticks_near_beta_c_stay_distinct_and_short() {
        assert_eq!(labels(1.01095, 1.01135), ["1.0110", "1.0111", "1.0112", "1.0113"]);
        assert_eq!(labels(0.9e-4, 5.5e-4), ["1", "2", "3", "4", "5"]);
    }
}
