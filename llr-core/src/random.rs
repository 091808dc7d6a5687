//! Random streams belong to the problem: never to a thread, a rank or a process. Each is derived
//! afresh from its key, so a checkpoint holds the streams by holding the seed and the round.

use rand::SeedableRng;

/// The random number generator of all simulations.
pub type Random = rand_chacha::ChaCha8Rng;

/// A generator for use outside the engine. It shares no numbers with a simulation of that seed.
pub fn seeded(seed: u64) -> Random {
    stream(seed, Purpose::User, [0, 0], 0)
}

/// Keeps the uses of one seed apart. The numbers are part of what a seed means: never change them.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    User = 0,
    Sweeps = 1,
    Exchange = 2,
    Probe = 3,
    Multicanonical = 4,
}

pub(crate) fn stream(seed: u64, purpose: Purpose, place: [usize; 2], round: u64) -> Random {
    let words = [seed, purpose as u64, place[0] as u64, place[1] as u64].map(u64::to_le_bytes);
    let mut key = [0; 32];
    key.copy_from_slice(words.as_flattened());
    let mut random = Random::from_seed(key);
    random.set_stream(round);
    random
}
