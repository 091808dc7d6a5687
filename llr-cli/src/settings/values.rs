//! Values that are written alike on the command line and in a run file.

use std::fmt;
use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// `LO:HI` or `[LO, HI]`: finite, and not empty.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Interval(pub f64, pub f64);

impl Interval {
    fn checked(lo: f64, hi: f64) -> Result<Self, String> {
        match (lo, hi) {
            _ if !(hi - lo).is_finite() => {
                Err(format!("the range {lo}:{hi} is not finite: give two numbers"))
            }
            _ if lo == hi => Err(format!("the range {lo}:{hi} is empty: make HI larger than LO")),
            _ if lo > hi => Err(format!("the range {lo}:{hi} is reversed: write {hi}:{lo}")),
            _ => Ok(Self(lo, hi)),
        }
    }
}

impl FromStr for Interval {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let ends = text
            .split_once(':')
            .and_then(|(lo, hi)| lo.trim().parse().ok().zip(hi.trim().parse().ok()));
        let (lo, hi) =
            ends.ok_or_else(|| format!("`{text}` is not a range: write LO:HI, as in 1.0:1.02"))?;
        Self::checked(lo, hi)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "this is not a range: write [LO, HI] or \"LO:HI\"")]
        enum Written {
            Pair(f64, f64),
            Text(String),
        }
        let interval = match Written::deserialize(deserializer)? {
            Written::Pair(lo, hi) => Self::checked(lo, hi),
            Written::Text(text) => text.parse(),
        };
        interval.map_err(D::Error::custom)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.0, self.1)
    }
}

/// A positive time: a number of seconds, or text such as `90s` or `1h 30m`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Seconds(pub f64);

impl FromStr for Seconds {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let seconds = text
            .trim()
            .parse()
            .ok()
            .or_else(|| Some(humantime::parse_duration(text.trim()).ok()?.as_secs_f64()));
        let valid = seconds.filter(|&seconds: &f64| seconds > 0.0 && seconds < 1e9);
        valid
            .map(Self)
            .ok_or_else(|| format!("`{text}` is not a positive time: write 90s, 20m or 12h"))
    }
}

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        number_or_text(deserializer)?.parse().map_err(D::Error::custom)
    }
}

/// TOML holds no integer above `i64::MAX`, so larger seeds are written as text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seed(pub u64);

impl Serialize for Seed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match i64::try_from(self.0) {
            Ok(small) => serializer.serialize_i64(small),
            Err(_) => serializer.collect_str(&self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Seed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = number_or_text(deserializer)?;
        let refusal = |_| {
            D::Error::custom(format!(
                "`{text}` is not a seed: use a whole number from 0 to 2^64 - 1"
            ))
        };
        text.parse().map(Self).map_err(refusal)
    }
}

fn number_or_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    Ok(match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        other => other.to_string(),
    })
}
