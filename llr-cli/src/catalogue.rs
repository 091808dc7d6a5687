//! How a command comes by its model, without knowing which.

use std::collections::BTreeMap;

use anyhow::Result;
use llr_analysis::planning::Scope;
use llr_core::{Costs, Description, Levels, Schedule, Study, Window};
use llr_lattice::{Kernel, Lattice, Update};

use crate::failure::refuse;
use crate::values::Interval;

/// Results use these names beside those of the observables.
const RESERVED: [&str; 5] = ["beta", "energy", "variance", "binder", "free_energy_difference"];

/// Why a model cannot be made from a [`Setup`]. `?` and `"text".into()` give one.
pub type Refusal = Box<dyn std::error::Error + Send + Sync>;

/// What the command line and the run file say of the model.
#[derive(Clone, Debug)]
pub struct Setup {
    /// `None` asks for the catalogue's default.
    pub(crate) model: Option<String>,
    pub(crate) lattice: Lattice,
    pub(crate) parameters: BTreeMap<String, f64>,
    pub(crate) observables: Vec<String>,
    pub(crate) kernel: Kernel,
    pub(crate) update: Update,
}

impl Setup {
    /// `--lattice`.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// The value of `--parameter NAME=VALUE`, or else `default`. The model must list the name in
    /// [`Study::parameters`].
    pub fn parameter(&self, name: &str, default: f64) -> f64 {
        self.parameters.get(name).copied().unwrap_or(default)
    }

    /// The names given with `--observables`. A model may measure others too.
    pub fn observables(&self) -> &[String] {
        &self.observables
    }

    /// For a model with one kernel and one kind of update.
    pub(crate) fn refuse_kernels(&self, name: &str) -> Result<()> {
        if !matches!(self.kernel, Kernel::Auto | Kernel::Scalar) || self.update != Update::default()
        {
            refuse!("the model {name} has no choice of `kernel` or `update`: leave them out");
        }
        Ok(())
    }
}

/// Work that needs the model's own type.
pub trait Task {
    type Output;
    fn perform<M: Study>(self, model: &M, kernel: Kernel) -> Result<Self::Output>;
}

/// The models of one program.
pub trait Catalogue {
    fn with_model<T: Task>(&self, setup: &Setup, task: T) -> Result<T::Output>;

    /// Also checks that the model has taken all of the `setup`.
    fn facts(&self, setup: &Setup) -> Result<Facts> {
        let facts = self.with_model(setup, Describe)?;
        let (model, known) = (&facts.description.name, &facts.description.parameters);
        if let Some(unknown) = setup.parameters.keys().find(|name| !known.contains_key(*name)) {
            refuse!("the model {model} has no parameter `{unknown}`: {}", choices(known.keys()));
        }
        let is_taken = |name: &&String| {
            RESERVED.contains(&name.as_str()) || **name == facts.description.words.energy
        };
        if let Some(taken) = facts.observables.iter().find(is_taken) {
            refuse!("the model {model} calls an observable `{taken}`, as results do: rename it");
        }
        Ok(facts)
    }
}

/// What a model says of itself.
pub struct Facts {
    pub description: Description,
    pub bounds: Window,
    pub levels: Option<Levels>,
    pub scope: Scope,
    pub schedule: Schedule,
    pub costs: Costs,
    pub observables: Vec<String>,
}

impl Facts {
    pub fn of(model: &impl Study) -> Result<Self> {
        Ok(Self {
            description: Description::of(model)?,
            bounds: model.energy_bounds()?,
            levels: model.levels(),
            scope: Scope::of(model)?,
            schedule: model.schedule(),
            costs: model.costs(),
            observables: observable_names(model),
        })
    }

    /// The model's bounds in words, if this range of `u` goes beyond them.
    pub fn bounds_beyond(&self, range: Interval) -> Option<String> {
        let Description { words, size, .. } = &self.description;
        let (lowest, highest) = (self.bounds.lo() / size, self.bounds.hi() / size);
        let margin = (range.0 - lowest).min(highest - range.1);
        // Levels can be simulated to their very end.
        let (strictly, is_beyond) = match self.levels {
            Some(_) => ("", margin < 0.0),
            None => ("strictly ", margin <= 0.0),
        };
        let word = &words.energy;
        is_beyond.then(|| format!("the {word} lies {strictly}between {lowest} and {highest}"))
    }
}

struct Describe;

impl Task for Describe {
    type Output = Facts;
    fn perform<M: Study>(self, model: &M, _: Kernel) -> Result<Facts> {
        Facts::of(model)
    }
}

/// The one model of a user's program.
pub struct Own<F>(pub F);

impl<M: Study, F: Fn(&Setup) -> Result<M, Refusal>> Catalogue for Own<F> {
    fn with_model<T: Task>(&self, setup: &Setup, task: T) -> Result<T::Output> {
        let model = match self.0(setup) {
            Ok(model) => model,
            Err(refusal) => refuse!("{refusal}"),
        };
        let (name, measured) = (model.name(), observable_names(&model));
        if let Some(other) = setup.model.as_ref().filter(|asked| !asked.eq_ignore_ascii_case(&name))
        {
            refuse!("this program simulates the model {name}, not {other}");
        }
        if let Some(unknown) = setup.observables.iter().find(|asked| !measured.contains(asked)) {
            refuse!("the model {name} has no observable `{unknown}`: {}", choices(measured.iter()));
        }
        setup.refuse_kernels(&name)?;
        task.perform(&model, Kernel::Scalar)
    }
}

fn observable_names(model: &impl Study) -> Vec<String> {
    model.observables().into_iter().map(|observable| observable.name).collect()
}

fn choices<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names: Vec<&str> = names.map(String::as_str).collect();
    if names.is_empty() { "it has none".into() } else { format!("it has {}", names.join(", ")) }
}
