use anyhow::Result;
use llr_analysis::{DensityOfStates, Estimate};

use super::{Data, coupling_between, level_coupling};
use crate::published;
use crate::reproduce::comparison::Comparisons;
use crate::reproduce::tables::{Table, row, vanishing};

const LARGEST_ERROR_OF_BETA: f64 = 4e-4;
/// At the peak, the plaquette moves by 0.53 times an error of the coupling.
const LARGEST_ERROR_OF_PLAQUETTE: f64 = 2.5e-4;
/// The stretches of `u` in which slopes are compared.
const STRETCHES: u32 = 10;

pub fn all(data: &Data, compare: &mut Comparisons) -> Result<Vec<Table>> {
    let mut tables = vec![
        couplings(data, compare)?.headline(),
        against_published(data, compare)?.headline(),
        cost(data).headline(),
        checks(data, compare),
    ];
    if let Some(peer) = &data.peer {
        tables.push(slopes(&data.sp4.density, peer, compare)?.headline());
    }
    Ok(tables)
}

fn couplings(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let mut densities = Vec::new();
    for (group, run) in data.groups() {
        let beta_c = &run.peak.beta;
        compare.require(
            beta_c.error.is_some_and(|error| error <= LARGEST_ERROR_OF_BETA),
            format!("beta_c = {beta_c} of {group} is too imprecise"),
        );
        densities.push((group, &run.density));
    }
    densities.extend(data.separate.iter().map(|run| (run.name.as_str(), &run.density)));
    densities.extend(data.peer.iter().map(|peer| ("Sp(4), the other code's slopes", peer)));
    let shown = |value: Option<Estimate>| value.map_or("-".into(), |value| value.to_string());
    let one = |(name, density): (&str, &DensityOfStates)| {
        let (beta_c, variance) = density.variance_peak().map(|at| (at.beta, at.value)).unzip();
        let values = [
            beta_c,
            density.susceptibility_peak("polyakov").map(|at| at.beta),
            Some(level_coupling(density)?),
            density.coexistence().map(|phases| phases.equal_height_beta),
            variance,
        ];
        Ok(row(name, [values.map(shown).into()]))
    };
    let rows: Vec<Vec<String>> = densities.into_iter().map(one).collect::<Result<_>>()?;
    let columns = "group|beta_c|polyakov beta_c|level P(u)|equal heights|peak variance";
    Ok(Table::new("gauge-couplings", "The transition on 4x20^3", columns, rows).noted(
        "P(u) is level where it is equally high one standard deviation below and above its mean. \
         That is near the coupling of equal heights, which needs two significant peaks.",
    ))
}

fn against_published(data: &Data, compare: &mut Comparisons) -> Result<Table> {
    let mut rows = Vec::new();
    let mut hold = |label: String, ours: Estimate, theirs: Estimate, cap: f64| {
        compare.hold(&label, Some(&ours), &theirs, cap);
        rows.push(row(&label, [compare.cells(&label, Some(&ours), Some(&theirs))]));
    };
    let (name, ours) = match data.su3.density.coexistence() {
        Some(phases) => ("equal heights", phases.equal_height_beta),
        None => ("level P(u)", level_coupling(&data.su3.density)?),
    };
    let theirs = Estimate::new(published::SU3_EQUAL_HEIGHT_BETA, None);
    hold(format!("SU(3), beta of {name}"), ours, theirs, LARGEST_ERROR_OF_BETA);
    for (beta, theirs) in published::SP4_PLAQUETTES {
        hold(
            format!("Sp(4), plaquette at beta = {beta}"),
            data.sp4.density.at_beta(beta)?.mean,
            published::estimate(theirs),
            LARGEST_ERROR_OF_PLAQUETTE,
        );
    }
    let columns = "quantity|ours|published|pull";
    Ok(Table::new("gauge-published", "Against published values", columns, rows).noted(
        "SU(3): the coupling of equal heights by LLR, of Lucini et al., arXiv:2305.07463. Sp(4): the \
         TELOS collaboration's importance sampling. Our three plaquettes share their noise.",
    ))
}

fn cost(data: &Data) -> Table {
    let theirs = ["not known".into(), format!("{:.0}", published::SP4_CORE_HOURS)];
    let rows = data.groups().into_iter().zip(theirs).map(|((group, run), theirs)| {
        let cells = vec![
            format!("{:.2}", run.results.cpu_seconds() / 3600.0),
            format!("{:.1e}", run.peak.beta.error.unwrap_or(f64::NAN)),
            format!("{:.1e}", run.cost().value),
            theirs,
        ];
        row(group, [cells])
    });
    let columns = "group|our core-hours|our error of beta_c|our cost|HiRep core-hours, estimated";
    Table::new("gauge-cpu-time", "CPU time", columns, rows).noted(
        "The cost is error^2 x CPU seconds, pilot and warm-up included. HiRep's hours are our \
         estimate from its users' logs and run sizes. Their run is more precise than ours, by a \
         factor that their table of slopes does not tell, and time grows as its square.",
    )
}

fn checks(data: &Data, compare: &mut Comparisons) -> Table {
    let mut rows = Vec::new();
    for (group, run) in data.groups() {
        let checks = run.density.diagnostics();
        for (name, agreement) in [
            ("force - mean shift", &checks.force_minus_mean_shift),
            ("hot - cold start", &checks.beta_c.hot_minus_cold),
            ("mixed - other starts", &checks.beta_c.mixed_minus_homogeneous),
        ] {
            let label = format!("{group}, {name}");
            compare.require(agreement.is_some(), format!("{label} is missing"));
            rows.push(row(&label, [vanishing(&label, agreement, compare)]));
        }
    }
    Table::new("gauge-checks", "Differences in beta_c that should vanish", "check|ours|pull", rows)
}

fn slopes(
    ours: &DensityOfStates,
    theirs: &DensityOfStates,
    compare: &mut Comparisons,
) -> Result<Table> {
    let (own, other) = (ours.range(), theirs.range());
    let [lo, hi] =
        [own.lo().max(other.lo()), own.hi().min(other.hi())].map(|end| end / ours.size());
    anyhow::ensure!(lo < hi, "the other code's slopes share no plaquette with ours");
    let edge = |index: u32| lo + (hi - lo) * f64::from(index) / f64::from(STRETCHES);
    let stretches = (0..STRETCHES).map(|index| [edge(index), edge(index + 1)]);
    let mut rows = Vec::new();
    for ends in stretches.chain([[lo, hi]]) {
        let name = format!("{:.4} to {:.4}", ends[0], ends[1]);
        let (ours, theirs) = (coupling_between(ours, ends)?, coupling_between(theirs, ends)?);
        let label = format!("The slope of Sp(4) from u = {name}");
        rows.push(row(&name, [compare.cells(&label, Some(&ours), Some(&theirs))]));
    }
    Ok(Table::new("gauge-slopes", "Sp(4): the mean of -a", "u|ours|the other code|pull", rows))
}
