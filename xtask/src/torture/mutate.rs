//! Random damage, of the kinds that get past a format's first checks.

use llr_core::Random;
use llr_core::rand::RngExt;
use serde_json::{Number, Value};

const NUMBERS: [&str; 20] = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "0.5",
    "-0.0",
    "1e308",
    "-1e308",
    "1e-320",
    "1e-30",
    "1e30",
    "nan",
    "inf",
    "65536",
    "4294967295",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "",
];
const SIGNS: [&str; 22] = [
    "\n", "\r", ",", ";", "\t", " ", "\"", "'", "#", "(", ")", "[", "]", "-", ".", "e", "x", "^",
    ":", "\u{2212}", "\u{feff}", "\0",
];
const CHECKSUM_BYTES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    Binary,
    /// Its checksum is mended, so that the damage reaches the decoder.
    Checkpoint,
}

/// One to three changes, but mostly one, since each may end the reading.
pub fn mutate(mut bytes: Vec<u8>, format: Format, random: &mut Random) -> Vec<u8> {
    for _ in 0..random.random_range(0..6_u8).saturating_sub(2).max(1) {
        match (format, random.random_range(0..10)) {
            _ if bytes.is_empty() => {}
            (Format::Text, 0..4) => change_number(&mut bytes, random),
            (Format::Text, 4..6) => change_lines(&mut bytes, random),
            (Format::Text, 6..8) => {
                let at = random.random_range(0..bytes.len());
                bytes.splice(at..at, pick(&SIGNS, random).bytes());
            }
            (Format::Json, 0..9) => {
                if let Ok(mut json) = serde_json::from_slice::<Value>(&bytes) {
                    change_json(&mut json, random);
                    bytes = json.to_string().into_bytes();
                }
            }
            (Format::Checkpoint, 0..7) => change_head(&mut bytes, random),
            (Format::Binary, 0..9) => {
                // Most bytes are padding, which nothing reads.
                let mut places = std::iter::repeat_with(|| random.random_range(0..bytes.len()));
                let at = places.by_ref().take(20).find(|&at| bytes[at] != 0).unwrap_or(0);
                bytes[at] = random.random();
            }
            _ => change_bytes(&mut bytes, random),
        }
    }
    if let Some(end) =
        bytes.len().checked_sub(CHECKSUM_BYTES).filter(|_| format == Format::Checkpoint)
    {
        let checksum = crc32fast::hash(&bytes[..end]);
        bytes[end..].copy_from_slice(&checksum.to_le_bytes());
    }
    bytes
}

fn pick<'a>(choices: &[&'a str], random: &mut Random) -> &'a str {
    choices[random.random_range(0..choices.len())]
}

fn change_bytes(bytes: &mut Vec<u8>, random: &mut Random) {
    // Headers and lengths come first.
    let at = (bytes.len() as f64 * random.random::<f64>().powi(2)) as usize;
    let end = bytes.len().min(at + random.random_range(1..40));
    match random.random_range(0..6) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        3 => bytes[at..end].fill(if random.random() { 0 } else { 0xff }),
        _ => bytes[at] ^= 1 << random.random_range(0..8),
    }
}

fn change_number(bytes: &mut Vec<u8>, random: &mut Random) {
    let is_part = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let starts = (0..bytes.len())
        .filter(|&at| is_part(&bytes[at]) && !bytes[..at].last().is_some_and(is_part));
    let starts: Vec<usize> = starts.collect();
    if !starts.is_empty() {
        let start = starts[(starts.len() as f64 * random.random::<f64>().powi(2)) as usize];
        let length = bytes[start..].iter().take_while(|byte| is_part(byte)).count();
        bytes.splice(start..start + length, pick(&NUMBERS, random).bytes());
    }
}

fn change_lines(bytes: &mut Vec<u8>, random: &mut Random) {
    let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    let [one, other] = [(); 2].map(|()| random.random_range(0..lines.len()));
    match random.random_range(0..4) {
        0 => drop(lines.remove(one)),
        1 => lines.insert(one, lines[other]),
        2 => lines.swap(one, other),
        _ => lines.truncate(one),
    }
    *bytes = lines.concat();
}

/// Walks down at random, so that each field is as likely as the large table beside it.
fn change_json(json: &mut Value, random: &mut Random) {
    let goes_down = random.random_range(0..16) > 0;
    match json {
        Value::Object(fields) if !fields.is_empty() => {
            // Most of what can go wrong lies deep in the tables.
            let is_table = |value: &Value| value.is_object() || value.is_array();
            let mut choices = std::iter::repeat_with(|| random.random_range(0..fields.len()));
            let first = choices.next().unwrap_or(0);
            let table = choices.take(3).find(|&at| fields.values().nth(at).is_some_and(is_table));
            let key = fields.keys().nth(table.unwrap_or(first)).cloned().unwrap_or_default();
            if goes_down {
                change_json(&mut fields[&key], random)
            } else {
                drop(fields.remove(&key))
            }
        }
        Value::Array(items) if !items.is_empty() => {
            let at = random.random_range(0..items.len());
            match random.random_range(0..3) {
                _ if goes_down => change_json(&mut items[at], random),
                0 => items.truncate(at),
                1 => items.insert(at, items[at].clone()),
                _ => items.clear(),
            }
        }
        Value::String(text) if goes_down && !text.is_empty() => {
            // A letter for a letter keeps base64 valid.
            let at = text.floor_char_boundary(random.random_range(0..text.len()));
            text.remove(at);
            text.insert(at, random.sample(llr_core::rand::distr::Alphanumeric).into());
        }
        // A number of another type would be refused at once.
        Value::Number(number) if goes_down => {
            let choices = NUMBERS.iter().filter_map(|text| match number.is_f64() {
                true => Number::from_f64(text.parse().ok()?),
                false => text.parse::<u64>().ok().map(Number::from),
            });
            let choices: Vec<Number> = choices.collect();
            *number = choices[random.random_range(0..choices.len())].clone();
        }
        Value::Bool(flag) if goes_down => *flag = !*flag,
        _ => *json = pick(&NUMBERS, random).parse().unwrap_or(Value::Null),
    }
}

/// Changes a value in one of the checkpoint's frames that are CBOR, if it has any.
fn change_head(bytes: &mut Vec<u8>, random: &mut Random) {
    const HEADER_BYTES: usize = 12;
    let (mut at, mut heads) = (HEADER_BYTES, Vec::new());
    while let Some(&length) = bytes.get(at..).and_then(<[u8]>::first_chunk::<8>)
        && let Some(frame) = bytes[at + 8..].get(..u64::from_le_bytes(length) as usize)
    {
        let json = ciborium::from_reader::<Value, _>(frame).ok();
        heads.extend(
            json.filter(|own| own.is_array() || own.is_object())
                .map(|own| (at..at + 8 + frame.len(), own)),
        );
        at += 8 + frame.len();
    }
    if heads.is_empty() {
        return change_bytes(bytes, random);
    }
    let ((place, mut json), mut frame) =
        (heads.swap_remove(random.random_range(0..heads.len())), Vec::new());
    change_json(&mut json, random);
    // A run may be set to any effort, and work that was asked for is no hang.
    for sweeps in json.pointer_mut("/0/effort").and_then(Value::as_array_mut).into_iter().flatten()
    {
        if sweeps.as_u64().is_some_and(|sweeps| (100..=u32::MAX.into()).contains(&sweeps)) {
            *sweeps = 100.into();
        }
    }
    if ciborium::into_writer(&json, &mut frame).is_ok() {
        bytes.splice(place, (frame.len() as u64).to_le_bytes().into_iter().chain(frame));
    }
}
