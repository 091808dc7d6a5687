//! Defaults, a folder's stored settings, the run file and the flags, each overriding the last.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::Value;

use super::Settings;
use super::file::{self, Layer, PARAMETER, RANGES};
use crate::arguments;
use crate::built_in::FIRST_MODEL;
use crate::catalogue::{Facts, Setup};
use crate::failure::refuse;
use crate::values::Seed;

const LIMITS: [&str; 3] = ["rounds", "target_error", "max_time"];
/// With the limits, all that may change when a run resumes.
const HARMLESS: [&str; 2] = ["checkpoint_interval", "version"];

type Describe<'a> = &'a dyn Fn(&Setup) -> Result<Facts>;

/// What the user has asked for.
pub struct Request<'a> {
    layer: Layer,
    describe: Describe<'a>,
    /// That share the walkers.
    ranks: usize,
}

impl<'a> Request<'a> {
    pub fn new(flags: &arguments::Run, describe: Describe<'a>, ranks: usize) -> Result<Self> {
        let mut layer = flags.file.as_deref().map(file::read).transpose()?.unwrap_or_default();
        let mut given = Layer::new();
        put(&mut given, "model", flags.model.name.as_ref())?;
        for (name, value) in &flags.model.parameters {
            put(&mut given, &format!("{PARAMETER}{name}"), Some(value))?;
        }
        put(&mut given, "lattice", flags.lattice.as_ref())?;
        put(&mut given, "seed", flags.seed.map(Seed))?;
        put(&mut given, "threads", flags.threads)?;
        put(&mut given, "beta", flags.beta)?;
        put(&mut given, "energy", flags.energy)?;
        put(&mut given, "plaquette", flags.plaquette)?;
        put(&mut given, "slopes", flags.slopes.as_ref())?;
        put(&mut given, "target_error", flags.target_error)?;
        put(&mut given, "max_time", flags.max_time)?;
        put(&mut given, "rounds", flags.rounds)?;
        put(&mut given, "observables", flags.observables.as_ref())?;
        // Either says how much work is wanted, so a flag replaces the other in the file.
        if given.contains_key("rounds") || given.contains_key("target_error") {
            layer.retain(|key, _| key != "rounds" && key != "target_error");
        }
        override_with(&mut layer, given);
        Ok(Self { layer, describe, ranks })
    }

    /// The settings in a run file that `llr` wrote.
    pub fn stored_in(path: &Path) -> Result<Settings> {
        Settings::from_layer(file::read(path)?)
    }

    /// All that is asked for, but for what may differ between the ranks of a run.
    pub fn of_the_run(&self) -> String {
        let shared =
            self.layer.iter().filter(|(key, _)| !["threads", "max_time"].contains(&&***key));
        shared.map(|(key, value)| format!("{key} = {value}\n")).collect()
    }

    pub fn threads(&self) -> Result<Option<usize>> {
        get(&self.layer, "threads")
    }

    /// The run folder, where `--out` does not name it.
    pub fn folder(&self) -> Result<PathBuf> {
        if let Some(out) = get(&self.layer, "out")? {
            return Ok(out);
        }
        let settings = self.resolve(None)?;
        let mut parts = Vec::new();
        parts.extend((settings.model != FIRST_MODEL).then_some(settings.model));
        parts.extend(settings.parameters.iter().map(|(name, value)| format!("{name}{value}")));
        parts.push(settings.lattice.to_string());
        parts.extend((settings.seed.0 != 1).then(|| format!("seed{}", settings.seed.0)));
        Ok(Path::new("runs").join(parts.join("-")))
    }

    /// Fills in what the request leaves open from the settings of a run that has `begun`, or else
    /// with the defaults.
    pub fn resolve(&self, begun: Option<&Settings>) -> Result<Settings> {
        let mut layer = match begun {
            Some(begun) => begun.to_layer()?,
            None => self.defaults()?.to_layer()?,
        };
        if LIMITS.iter().any(|limit| self.layer.contains_key(*limit)) {
            layer.retain(|key, _| !LIMITS.contains(&key.as_str()));
        }
        override_with(&mut layer, self.layer.clone());
        let settings = Settings::from_layer(layer)?;
        if let Some(begun) = begun.filter(|begun| begun.lattice != settings.lattice) {
            // Said first, since the one model may not exist on the other's lattice.
            refuse_changes(&begun.to_layer()?, &settings.to_layer()?)?;
        }
        let facts = (self.describe)(&settings.setup())?;
        let settings = settings.spelt_as(&facts);
        if let Some(begun) = begun {
            let begun = begun.clone().spelt_as(&(self.describe)(&begun.setup())?);
            refuse_changes(&begun.to_layer()?, &settings.to_layer()?)?;
        }
        settings.validate(&facts, self.ranks)?;
        Ok(settings)
    }

    fn defaults(&self) -> Result<Settings> {
        let Some(lattice) = get(&self.layer, "lattice")? else {
            refuse!(
                "no lattice is given: use --lattice, as in --lattice 8x8x8x8, or set `lattice` in a run file"
            );
        };
        let parameter = |key: &String| {
            let value = get(&self.layer, key).transpose()?;
            Some(value.map(|value| (key[PARAMETER.len()..].to_owned(), value)))
        };
        let keys = self.layer.keys().filter(|key| key.starts_with(PARAMETER));
        let setup = Setup {
            model: get(&self.layer, "model")?,
            lattice,
            parameters: keys.filter_map(parameter).collect::<Result<_>>()?,
            observables: Vec::new(),
            kernel: get(&self.layer, "kernel")?.unwrap_or_default(),
            update: get(&self.layer, "update")?.unwrap_or_default(),
        };
        let facts = (self.describe)(&setup)?;
        Ok(Settings::defaults(setup.lattice, facts))
    }
}

fn refuse_changes(before: &Layer, now: &Layer) -> Result<()> {
    let fixed =
        |key: &&String| !LIMITS.contains(&key.as_str()) && !HARMLESS.contains(&key.as_str());
    let mut changed: Vec<&String> = now.keys().chain(before.keys()).filter(fixed).collect();
    changed.retain(|&key| before.get(key) != now.get(key));
    let Some(&key) = changed.iter().min_by_key(|key| **key != "model") else { return Ok(()) };
    let show = |layer: &Layer| layer.get(key).map_or_else(|| "not set".into(), Value::to_string);
    refuse!(
        "the folder holds a run in which `{key}` is {}, but now it is {}: restore it to resume that run, or \
         choose another folder with --out",
        show(before),
        show(now)
    )
}

fn override_with(layer: &mut Layer, newer: Layer) {
    if RANGES.iter().any(|range| newer.contains_key(*range)) {
        layer.retain(|key, _| !RANGES.contains(&key.as_str()));
    }
    layer.extend(newer);
}

fn put(layer: &mut Layer, key: &str, value: Option<impl Serialize>) -> Result<()> {
    layer.extend(value.map(Value::try_from).transpose()?.map(|value| (key.to_owned(), value)));
    Ok(())
}

fn get<T: DeserializeOwned>(layer: &Layer, key: &str) -> Result<Option<T>> {
    let Some(value) = layer.get(key) else { return Ok(None) };
    match value.clone().try_into() {
        Ok(parsed) => Ok(Some(parsed)),
        Err(error) => refuse!("{key} = {value}: {}", error.to_string().trim_end()),
    }
}
