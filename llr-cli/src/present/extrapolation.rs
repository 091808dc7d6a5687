//! Fits as text, JSON and figures.

use llr_analysis::Estimate;
use llr_analysis::fit::{self, Extrapolation, Fit, Peak, Series, VolumeFit, WidthFit};
use serde_json::{Value, json};

use crate::figure::{Figure, Style};

/// A title, and rows under a header.
pub type Section = (String, Vec<Vec<String>>);

const PEAK_NAMES: [&str; 2] = ["low_peak", "high_peak"];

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
    series: &Series,
    name: &str,
    convert: fn(&Estimate) -> Option<Estimate>,
) -> Vec<Vec<String>> {
    let row = |(fit, weight): (&VolumeFit, &f64)| {
        let limits = with_both_errors(&fit.fit, 0)
            .map(|limit| convert(&limit).map_or("none".into(), |limit| limit.to_string()));
        [
            &[fit.l_min.to_string(), fit.k_max.to_string()],
            &limits[..],
            &statistics(&fit.fit),
            &[format!("{weight:.3}")],
        ]
        .concat()
    };
    let mut header = header(&["L_min", "k_max", &format!("{name} (raw error)"), "(scaled error)"]);
    header.push("weight".into());
    [header].into_iter().chain(series.fits.iter().zip(&series.weights).map(row)).collect()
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

fn limit(series: &Option<Series>) -> Option<Estimate> {
    Some(series.as_ref()?.limit.clone())
}

/// The peaks that have a fit of their own.
fn fitted_peaks(fits: &Extrapolation) -> impl Iterator<Item = (&'static str, &Peak, &Fit)> {
    let named = PEAK_NAMES.into_iter().zip(&fits.peaks);
    named.filter_map(|(name, peak)| Some((name, peak, peak.fit.as_ref()?)))
}

pub fn headline_rows(fits: &Extrapolation) -> Vec<Vec<String>> {
    let limits = [
        ("beta_c at infinite volume", limit(&fits.beta_c)),
        ("beta_c, from equal weights", limit(&fits.equal_weight_beta)),
        ("latent heat G, from the variance", fits.latent_heat()),
        ("latent heat G, from the peaks", fits.latent_heat_from_peaks.clone()),
        ("interface tension", limit(&fits.interface_tension)),
        ("sigma/T^3", fits.tension_over_t3()),
    ];
    let limits =
        limits.into_iter().filter_map(|(name, value)| Some(vec![name.into(), value?.to_string()]));
    let of_observables = fits.susceptibility_peaks.iter().map(|(name, series)| {
        vec![format!("beta_c, from the {name} susceptibility"), series.limit.to_string()]
    });
    let in_width = fits.in_width.iter().map(|WidthFit { name, fit, .. }| {
        vec![format!("{name} at zero width"), fit.estimate(0).to_string()]
    });
    let volume =
        fits.geometry.iter().map(|used| vec!["volume used".into(), used.description.clone()]);
    limits.chain(of_observables).chain(in_width).chain(volume).collect()
}

pub fn sections(fits: &Extrapolation) -> Vec<Section> {
    let same: fn(&Estimate) -> Option<Estimate> = |limit| Some(limit.clone());
    let in_volume = [
        (&fits.beta_c, "beta_c in powers of 1/V", "beta_c", same),
        (&fits.equal_weight_beta, "equal-weight beta in powers of 1/V", "beta_c", same),
        (&fits.peak_variance, "peak variance = G^2/4 + powers of 1/V", "G", fit::latent_heat),
        (&fits.interface_tension, "interface tension in powers of 1/A", "sigma", same),
    ];
    let in_volume = in_volume.into_iter().filter_map(|(series, title, name, convert)| {
        Some((title.into(), grid(series.as_ref()?, name, convert)))
    });
    let of_observables = fits.susceptibility_peaks.iter().map(|(name, series)| {
        (format!("{name} beta_c in powers of 1/V"), grid(series, "beta_c", same))
    });
    let peaks = fitted_peaks(fits).map(|(name, _, fit)| {
        (format!("{name} = eps + a exp(-b L)"), parameter_rows(fit, &["eps", "a", "b"]))
    });
    let in_width = fits.in_width.iter().map(|WidthFit { name, fit, .. }| {
        (format!("{name} = limit + b delta_E^2"), parameter_rows(fit, &["limit", "b"]))
    });
    in_volume.chain(of_observables).chain(peaks).chain(in_width).collect()
}

pub fn json(fits: &Extrapolation) -> Value {
    let of_series = |series: &Series| {
        json!({
            "best": fit::best(&series.fits),
            "all": series.fits,
            "weights": series.weights,
            "average": series.limit,
            "spread": series.spread,
        })
    };
    let grid = |series: &Option<Series>| json!(series.as_ref().map(of_series));
    let volume = fits.geometry.as_ref().map(|used| {
        json!({"description": used.description, "dimension": used.dimension, "nt": used.time_extent})
    });
    let mut all = json!({
        "beta_c_infinity": limit(&fits.beta_c),
        "equal_weight_beta_infinity": limit(&fits.equal_weight_beta),
        "latent_heat": fits.latent_heat(),
        "latent_heat_from_peaks": fits.latent_heat_from_peaks,
        "low_peak": fits.peaks[0].limit,
        "high_peak": fits.peaks[1].limit,
        "interface_tension": limit(&fits.interface_tension),
        "sigma_over_t3": fits.tension_over_t3(),
        "volume": volume,
        "beta_c_fits": grid(&fits.beta_c),
        "equal_weight_beta_fits": grid(&fits.equal_weight_beta),
        "peak_variance_fits": grid(&fits.peak_variance),
        "interface_tension_fits": grid(&fits.interface_tension),
        "peak_position_fits": fitted_peaks(fits).map(|(name, _, fit)| (name, json!(fit))).collect::<Value>(),
        "width_fits": fits.in_width.iter().map(|one| (one.name, json!(one.fit))).collect::<Value>(),
        "warnings": fits.warnings,
    });
    for (name, series) in &fits.susceptibility_peaks {
        all[format!("{name}_beta_c_infinity")] = json!(series.limit);
        all[format!("{name}_beta_c_fits")] = of_series(series);
    }
    all
}

pub fn figures(fits: &Extrapolation) -> Vec<Figure> {
    let in_volume = [
        (&fits.beta_c, "beta-c-fit", "1 / V", "β at the peak"),
        (&fits.equal_weight_beta, "equal-weight-fit", "1 / V", "β of equal weights"),
        (&fits.peak_variance, "variance-fit", "1 / V", "peak variance"),
        (&fits.interface_tension, "tension-fit", "1 / A", "interface tension, less its logarithm"),
    ];
    let in_volume = in_volume.into_iter().filter_map(|(series, name, x, y)| {
        Some(series_figure(Figure::new(name, x, y), series.as_ref()?))
    });
    let peaks = fitted_peaks(fits).map(|(name, peak, fit)| peak_figure(name, &peak.points, fit));
    in_volume.chain(peaks).chain(fits.in_width.iter().map(width_figure)).collect()
}

fn measured(point: &fit::Point) -> Estimate {
    Estimate::new(point.y, Some(point.error))
}

fn up_to(end: f64) -> impl Iterator<Item = f64> {
    (0..=60).map(move |step| end * f64::from(step) / 60.0)
}

fn series_figure(figure: Figure, series: &Series) -> Figure {
    let (points, heaviest) = (&series.points, series.heaviest());
    let fitted = points.iter().filter(|(point, _)| point.x >= heaviest.l_min);
    let end = fitted.map(|(_, volume)| 1.0 / volume).fold(0.0, f64::max);
    figure
        .with(
            "measured",
            Style::Points,
            points.iter().map(|(point, volume)| (1.0 / volume, measured(point))),
        )
        .with_curve(
            format!("fit from L = {}, order {}", heaviest.l_min, heaviest.k_max),
            Style::Dashed,
            up_to(end).map(|x| (x, heaviest.at(1.0 / x))),
        )
        .with("average of the fits", Style::Points, [(0.0, series.limit.clone())])
        .captioned("The fit with the largest weight, and the average of all fits.")
}

fn peak_figure(name: &str, points: &[fit::Point], fit: &Fit) -> Figure {
    let (first, last, p) = (points[0].x, points[points.len() - 1].x, &fit.parameters);
    let curve = up_to(last - first).map(|x| (first + x, p[0] + p[1] * (-p[2] * (first + x)).exp()));
    Figure::new(name.replace('_', "-") + "-fit", "L", name.replace('_', " "))
        .with("measured", Style::Points, points.iter().map(|point| (point.x, measured(point))))
        .with_curve("ε + a exp(−bL)", Style::Dashed, curve)
        .captioned("The position of a peak of P(u), at the infinite-volume coupling.")
}

fn width_figure(WidthFit { name, points, fit, .. }: &WidthFit) -> Figure {
    let (widest, p) = (points.iter().map(|point| point.x).fold(0.0, f64::max), &fit.parameters);
    Figure::new(name.replace('_', "-") + "-width-fit", "window width δE", name.replace('_', " "))
        .with("measured", Style::Points, points.iter().map(|point| (point.x, measured(point))))
        .with_curve("limit + b δE²", Style::Dashed, up_to(widest).map(|x| (x, p[0] + p[1] * x * x)))
        .captioned("The extrapolation to narrow windows.")
}
