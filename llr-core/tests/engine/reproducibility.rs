use llr_core::{Record, Simulation};

use crate::{ROTORS, plan};

pub fn unbroken(seed: u64, rounds: u64) -> Record {
    let mut simulation = Simulation::new(&ROTORS, plan(seed)).unwrap();
    simulation.run(rounds).unwrap();
    simulation.record().clone()
}

#[test]
fn one_seed_gives_the_same_bits_on_any_thread_count() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| unbroken(7, 20))
    };
    let single = on(1);
    assert!(single.repeats[0].swaps.iter().all(|&[_, accepted]| accepted > 0));
    assert_eq!(single, on(2));
    assert_eq!(single, on(5));
}

#[test]
fn seeds_and_repeats_have_their_own_streams() {
    let (first, second) = (unbroken(7, 1), unbroken(8, 1));
    assert_ne!(first.repeats[0].slopes, second.repeats[0].slopes);
    assert_ne!(first.repeats[1].slopes, second.repeats[0].slopes);
    assert_ne!(first.repeats[0].slopes, first.repeats[1].slopes);
}
