//! Fed the paper's tables of results, `llr fit` returns the paper's tables of fits.

use serde_json::Value;

use crate::harness::{Desk, estimate};
use crate::published;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("paper.csv", std::fs::read(published::table_path("sizes.csv")).unwrap());
    desk
}

fn number(json: &Value) -> f64 {
    json.as_f64().unwrap()
}

#[test]
fn the_fits_of_beta_c() {
    let desk = desk();
    for (l_min, k_max, (published, _), _) in published::BETA_C_FITS {
        let found = estimate(
            &desk.json(&format!("fit paper.csv --l-min {l_min} --k-max {k_max}"))["beta_c_infinity"],
        );
        // The inputs are rounded to 1e-6, which moves the limits by up to 2e-6 and spoils chi^2.
        assert!((found.value - published).abs() < 2.5e-6, "L_min {l_min}, k_max {k_max}: {found}");
    }
    let best = desk.json("fit paper.csv");
    assert_eq!(
        (
            number(&best["beta_c_fits"]["best"]["l_min"]),
            number(&best["beta_c_fits"]["best"]["k_max"])
        ),
        (8.0, 2.0)
    );
    assert!(estimate(&best["beta_c_infinity"]).error.unwrap() < 3e-6);
}

#[test]
fn the_fits_of_the_latent_heat() {
    let desk = desk();
    for (l_min, k_max, (published, error), chi2_red) in published::LATENT_HEAT_FITS {
        let fit = desk.json(&format!("fit paper.csv --l-min {l_min} --k-max {k_max}"));
        let (found, found_chi2) =
            (estimate(&fit["latent_heat"]), number(&fit["peak_variance_fits"]["best"]["chi2_red"]));
        let context = format!("L_min {l_min}, k_max {k_max}: {found}, chi2_red {found_chi2}");
        // Errors are printed with one or two digits, and so are those of the inputs.
        assert!((found.value - published).abs() < 0.3 * error, "{context}");
        assert!((found.error.unwrap() / error - 1.0).abs() < 0.25, "{context}");
        assert!((found_chi2 / chi2_red - 1.0).abs() < 0.25, "{context}");
    }
    let best = desk.json("fit paper.csv");
    assert_eq!(estimate(&best["latent_heat"]).to_string(), "0.026888(68)");
}

#[test]
fn the_fits_of_the_peak_positions() {
    let fits = desk().json("fit paper.csv");
    // The least-squares limits of the printed table, from a separate scan over b. The paper's upper
    // limit lies 0.7 of its error above this one, which the table's rounding does not explain.
    for (name, scanned, (published, error)) in
        [("low_peak", 0.62805, published::LOW_PEAK), ("high_peak", 0.654823, published::HIGH_PEAK)]
    {
        let found = number(&fits["peak_position_fits"][name]["parameters"][0]);
        assert!(
            (found - scanned).abs() < 0.1 * error && (found - published).abs() < error,
            "{name}: {found}"
        );
    }
    let (published, error) = published::LATENT_HEAT_FROM_PEAKS;
    assert!((estimate(&fits["latent_heat_from_peaks"]).value - published).abs() < 0.5 * error);
}

#[test]
fn widths_extrapolate_and_impossible_fits_are_refused() {
    let desk = desk();
    desk.write(
        "widths.csv",
        "delta_E,peak_variance\n100,5.47(1)e-4\n200,5.38(1)e-4\n300,5.23(1)e-4\n",
    );
    let parameters = &desk.json("fit widths.csv")["width_fits"]["peak_variance"]["parameters"];
    assert!(
        (number(&parameters[0]) - 5.5e-4).abs() < 1e-12
            && (number(&parameters[1]) + 3e-10).abs() < 1e-16
    );

    desk.write("two.csv", "L,beta_c\n8,1.00744(2)\n10,1.00939(2)\n");
    desk.refused("fit two.csv", &["too few points"]);
    desk.refused("fit paper.csv --l-min 18 --k-max 2", &["too few points"]);
    desk.write("same.csv", "L,beta_c\n8,1.00744(2)\n8,1.00741(2)\n8,1.00743(2)\n");
    desk.refused("fit same.csv", &["singular"]);
}
