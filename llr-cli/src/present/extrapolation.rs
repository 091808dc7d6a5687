//! Fits as text, JSON and figures.

use llr_analysis::Estimate;
use llr_analysis::fit::{self, Fit, VolumeFit};
use serde_json::{Value, json};

use crate::extrapolation::{Extrapolation, InVolume};
use crate::figure::{Figure, Style};

/// A title, and rows under a header.
pub type Section = (String, Vec<Vec<String>>);

fn statistics(fit: &Fit) -> [String; 3] {
    [
        fit.degrees_of_freedom.to_string(),
        format!("{:.2}", fit.chi2_red),
        format!("{:.3}", fit.p_value),
    ]
}

fn with_both_errors(fit: &Fit, index: usize) -> [Estimate; 2] {
    [fit.raw_errors[index], fit.scaled_errors[index]]
        .map(|error| Estimate::new(fit.parameters[index], Some(error)))
}

fn header(names: &[&str]) -> Vec<String> {
    names.iter().chain(&["dof", "chi2_red", "p"]).map(|name| name.to_string()).collect()
}

fn grid(
    series: &InVolume,
    name: &str,
    convert: fn(&Estimate) -> Option<Estimate>,
) -> Vec<Vec<String>> {
    let row = |fit: &VolumeFit| {
        let limits = with_both_errors(&fit.fit, 0)
            .map(|limit| convert(&limit).map_or("none".into(), |limit| limit.to_string()));
        let mark = if *fit == series.best { "best" } else { "" };
        [
            &[fit.l_min.to_string(), fit.k_max.to_string()],
            &limits[..],
            &statistics(&fit.fit),
            &[mark.into()],
        ]
        .concat()
    };
    let header = header(&["L_min", "k_max", &format!("{name} (raw error)"), "(scaled error)"]);
    [header].into_iter().chain(series.fits.iter().map(row)).collect()
}

fn parameter_rows(fit: &Fit, names: &[&str]) -> Vec<Vec<String>> {
    let row = |(index, name): (usize, &&str)| {
        [
            &[name.to_string()],
            &with_both_errors(fit, index).map(|value| value.to_string())[..],
            &statistics(fit),
        ]
        .concat()
    };
    [header(&["parameter", "(raw error)", "(scaled error)"])]
        .into_iter()
        .chain(names.iter().enumerate().map(row))
        .collect()
}

impl Extrapolation {
    pub fn headline_rows(&self) -> Vec<Vec<String>> {
        let rows = [
            ("beta_c at infinite volume", self.beta_c_infinity()),
            ("latent heat G, from the variance", self.latent_heat()),
            ("latent heat G, from the peaks", self.latent_heat_from_peaks()),
        ];
        let limits = self.in_width.iter().map(|(name, _, fit)| {
            vec![format!("{name} at zero width"), fit.estimate(0).to_string()]
        });
        rows.into_iter()
            .filter_map(|(name, value)| Some(vec![name.into(), value?.to_string()]))
            .chain(limits)
            .collect()
    }

    pub fn sections(&self) -> Vec<Section> {
        let mut sections = Vec::new();
        sections.extend(self.beta_c.iter().map(|s| {
            ("beta_c in powers of 1/V".into(), grid(s, "beta_c", |limit| Some(limit.clone())))
        }));
        sections.extend(self.variance.iter().map(|s| {
            ("peak variance = G^2/4 + powers of 1/V".into(), grid(s, "G", fit::latent_heat))
        }));
        for (name, _, fit) in &self.peaks {
            sections.push((
                format!("{name} = eps + a exp(-b L)"),
                parameter_rows(fit, &["eps", "a", "b"]),
            ));
        }
        for (name, _, fit) in &self.in_width {
            sections.push((
                format!("{name} = limit + b delta_E^2"),
                parameter_rows(fit, &["limit", "b"]),
            ));
        }
        sections
    }

    pub fn json(&self) -> Value {
        let grid = |series: &Option<InVolume>| {
            json!(series.as_ref().map(|series| json!({"best": series.best, "all": series.fits})))
        };
        let by_name = |fits: &[(&str, _, Fit)]| {
            Value::Object(
                fits.iter().map(|(name, _, fit)| (name.to_string(), json!(fit))).collect(),
            )
        };
        json!({
            "beta_c_infinity": self.beta_c_infinity(),
            "latent_heat": self.latent_heat(),
            "latent_heat_from_peaks": self.latent_heat_from_peaks(),
            "beta_c_fits": grid(&self.beta_c),
            "peak_variance_fits": grid(&self.variance),
            "peak_position_fits": by_name(&self.peaks),
            "width_fits": by_name(&self.in_width),
            "warnings": self.warnings,
        })
    }

    pub fn figures(&self) -> Vec<Figure> {
        let measured = |point: &fit::Point| Estimate::new(point.y, Some(point.error));
        let up_to = |end: f64| (0..=60).map(move |step| end * f64::from(step) / 60.0);
        let mut figures = Vec::new();
        for (series, name, label) in [
            (&self.beta_c, "beta-c-fit", "β at the peak"),
            (&self.variance, "variance-fit", "peak variance"),
        ] {
            let Some(InVolume { points, best, .. }) = series else { continue };
            let fitted = points.iter().filter(|(point, _)| point.x >= best.l_min);
            let end = fitted.map(|(_, volume)| 1.0 / volume).fold(0.0, f64::max);
            figures.push(
                Figure::new(name, "1 / V", label)
                    .with(
                        "measured",
                        Style::Points,
                        points.iter().map(|(point, volume)| (1.0 / volume, measured(point))),
                    )
                    .with_curve(
                        format!("fit from L = {}, order {}", best.l_min, best.k_max),
                        Style::Dashed,
                        up_to(end).map(|x| (x, best.at(1.0 / x))),
                    )
                    .captioned("The best fit in powers of the inverse volume."),
            );
        }
        for (name, points, fit) in &self.peaks {
            let (first, last, p) = (points[0].x, points[points.len() - 1].x, &fit.parameters);
            figures.push(
                Figure::new(name.replace('_', "-") + "-fit", "L", name.replace('_', " "))
                    .with(
                        "measured",
                        Style::Points,
                        points.iter().map(|point| (point.x, measured(point))),
                    )
                    .with_curve(
                        "ε + a exp(−bL)",
                        Style::Dashed,
                        up_to(last - first)
                            .map(|x| (first + x, p[0] + p[1] * (-p[2] * (first + x)).exp())),
                    )
                    .captioned("The position of a peak of P(u), at the infinite-volume coupling."),
            );
        }
        for (name, points, fit) in &self.in_width {
            let (widest, p) =
                (points.iter().map(|point| point.x).fold(0.0, f64::max), &fit.parameters);
            figures.push(
                Figure::new(
                    name.replace('_', "-") + "-width-fit",
                    "window width δE",
                    name.replace('_', " "),
                )
                .with(
                    "measured",
                    Style::Points,
                    points.iter().map(|point| (point.x, measured(point))),
                )
                .with_curve(
                    "limit + b δE²",
                    Style::Dashed,
                    up_to(widest).map(|x| (x, p[0] + p[1] * x * x)),
                )
                .captioned("The extrapolation to narrow windows."),
            );
        }
        figures
    }
}
