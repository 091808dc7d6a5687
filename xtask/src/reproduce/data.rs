//! Loads the records, and makes the fits that several tables and figures share.

use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};
use llr_analysis::fit::{Extrapolation, Measured, Options, Series};
use llr_cli::Results;

use super::analysed::{NoPeak, Run};
use super::deficit::Deficits;
use super::runs::Check;
use super::scalar_check::ScalarCheck;
use super::scope::Scope;
use super::widths::WidthStudy;

pub struct Data {
    pub scope: Scope,
    /// By rising length, all runs of a lattice together.
    pub sizes: Vec<Rc<Run>>,
    /// The same runs, one for each run file.
    pub separate: Vec<Rc<Run>>,
    pub widths: Vec<WidthStudy>,
    pub history: Results,
    /// Of the lattice that the scope names, judged anew against its records.
    pub check: Check,
    /// The quick scope has no time for it.
    pub scalar_check: Option<ScalarCheck>,
    /// Of our peak heights, in the order of [`Deficits::all`].
    pub deficits: [Deficits; 3],
    /// What `llr fit` makes of the sizes.
    pub limits: Extrapolation,
    /// Those of the runs' own checks.
    pub warnings: Vec<String>,
}

fn same_lattice(one: &Rc<Run>, other: &Rc<Run>) -> bool {
    one.length == other.length
}

fn reassessed_check(records: &Path, runs: &[Rc<Run>], scope: Scope) -> Result<Check> {
    let name = format!("size-{}", scope.checked_length());
    let run = runs
        .iter()
        .find(|run| run.name == name)
        .with_context(|| format!("there is no run {name}"))?;
    let stored = Check::load(&records.join(&name))?
        .with_context(|| format!("{name} holds no multicanonical check"))?;
    let verification = stored
        .verification
        .reassess(&run.density)
        .with_context(|| format!("the multicanonical check of {name} must be run again"))?;
    Ok(Check { verification, ..stored })
}

impl Data {
    pub fn load(records: &Path, scope: Scope) -> Result<Self> {
        let names: Vec<String> = scope.runs()?.into_iter().map(|(name, _)| name).collect();
        let load = |start: &str| -> Vec<Result<Run>> {
            let chosen = names.iter().filter(|name| name.starts_with(start));
            chosen.map(|name| Run::load(records, &[name])).collect()
        };
        let separate: Vec<Rc<Run>> =
            load("size-").into_iter().map(|run| run.map(Rc::new)).collect::<Result<_>>()?;
        let together = |runs: &[Rc<Run>]| match runs {
            [only] => Ok(Rc::clone(only)),
            _ => {
                let names: Vec<&str> = runs.iter().map(|run| run.name.as_str()).collect();
                Run::load(records, &names).map(Rc::new)
            }
        };
        let sizes: Vec<Rc<Run>> =
            separate.chunk_by(same_lattice).map(together).collect::<Result<_>>()?;
        let mut warnings: Vec<String> = sizes.iter().flat_map(|run| run.warnings()).collect();
        let mut widths = Vec::new();
        for main in &sizes {
            let mut runs = Vec::new();
            for run in load(&format!("width-{}-", main.length)) {
                match run {
                    // In the widest windows noise can hide the peak; the other widths still stand.
                    Err(error) if error.is::<NoPeak>() => warnings.push(error.to_string()),
                    run => runs.push(run?),
                }
            }
            warnings.extend(runs.iter().flat_map(Run::warnings));
            if !runs.is_empty() {
                widths.push(WidthStudy::new(main, &runs)?);
            }
        }
        let check = reassessed_check(records, &separate, scope)?;
        let history = Results::load(&records.join("history-20"))?;
        let measured: Vec<Measured> = sizes
            .iter()
            .map(|run| Measured::of_density(run.results.lattice().extents(), &run.density))
            .collect();
        let limits = Extrapolation::of_lattices(&measured, &Options::default())?;
        let scalar_check =
            (scope == Scope::Full).then(|| ScalarCheck::load(records)).transpose()?;
        let deficits = Deficits::all(&sizes)?;
        Ok(Self {
            scope,
            sizes,
            separate,
            widths,
            history,
            check,
            scalar_check,
            deficits,
            limits,
            warnings,
        })
    }

    /// The separate runs of each lattice.
    pub fn by_lattice(&self) -> impl Iterator<Item = &[Rc<Run>]> {
        self.separate.chunk_by(same_lattice)
    }

    /// The run of each lattice that took the most time, and so spent the least of it warming up.
    pub fn longest_runs(&self) -> impl Iterator<Item = &Run> {
        let by_time = |a: &&Rc<Run>, b: &&Rc<Run>| {
            a.results.cpu_seconds().total_cmp(&b.results.cpu_seconds())
        };
        self.by_lattice().filter_map(move |runs| runs.iter().max_by(by_time)).map(Rc::as_ref)
    }

    /// All runs of one lattice together.
    pub fn size(&self, length: usize) -> Result<&Run> {
        let run = self.sizes.iter().find(|run| run.length == length);
        run.map(Rc::as_ref).with_context(|| format!("there is no run size-{length}"))
    }

    /// The lattice that has the multicanonical check.
    pub fn checked(&self) -> Result<&Run> {
        self.size(self.scope.checked_length())
    }

    pub fn beta_c(&self) -> Result<&Series> {
        self.limits.beta_c.as_ref().context("beta_c has no fit")
    }

    pub fn peak_variance(&self) -> Result<&Series> {
        self.limits.peak_variance.as_ref().context("the peak variance has no fit")
    }
}
