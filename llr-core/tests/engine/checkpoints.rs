use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use llr_core::{
    Checkpoint, Error, Multicanonical, MulticanonicalPlan, Restored, Result, Simulation, Team,
};

use crate::reproducibility::unbroken;
use crate::{ROTORS, Rotors, plan};

fn resume(path: &Path) -> Result<Restored<Simulation<'static, Rotors>>> {
    Simulation::resume(&ROTORS, plan(3), &Checkpoint::new(path), Team::solo())
}

/// Leaves a checkpoint of 8 measuring rounds, and a previous one of 4.
fn save_twice(path: &Path) {
    let mut simulation = resume(path).unwrap().value;
    for rounds in [4, 8] {
        simulation.run(rounds).unwrap();
        simulation.save(&Checkpoint::new(path)).unwrap();
    }
}

/// Lets seven walkers work, which is never a whole round.
fn after_seven() -> impl Fn() -> bool + Sync {
    let calls = AtomicUsize::new(0);
    move || calls.fetch_add(1, Ordering::Relaxed) >= 7
}

#[test]
fn a_run_saved_in_the_middle_of_every_round_equals_the_unbroken_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    loop {
        let mut simulation = resume(&path).unwrap().value;
        if simulation.record().measured_rounds() == 5 {
            return assert_eq!(*simulation.record(), unbroken(3, 5));
        }
        simulation.advance(&after_seven()).unwrap();
        simulation.save(&Checkpoint::new(&path)).unwrap();
    }
}

#[test]
fn a_multicanonical_run_resumes_bit_for_bit() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = Checkpoint::new(folder.path().join("state"));
    let mut plan = MulticanonicalPlan::new(unbroken(3, 50).log_density().unwrap(), 1);
    plan.warm_up_rounds = 2;
    let mut whole = Multicanonical::new(&ROTORS, plan.clone()).unwrap();
    whole.run(u64::MAX, 6).unwrap();
    loop {
        let mut run = Multicanonical::resume(&ROTORS, plan.clone(), &checkpoint).unwrap().value;
        if run.survey().rounds == 6 {
            return assert_eq!(run.survey(), whole.survey());
        }
        run.advance(&after_seven()).unwrap();
        run.save(&checkpoint).unwrap();
    }
}

#[test]
fn any_truncation_or_flipped_bit_falls_back_to_the_previous_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    save_twice(&path);
    let good = fs::read(&path).unwrap();
    for place in (0..24).chain((24..good.len()).step_by(good.len() / 20)).chain([good.len() - 1]) {
        let mut flipped = good.clone();
        flipped[place] ^= 4;
        for damaged in [&good[..place], &flipped] {
            fs::write(&path, damaged).unwrap();
            let restored = resume(&path).unwrap();
            assert!(matches!(restored.skipped, Some(Error::Damaged { .. })));
            assert_eq!(restored.value.record().measured_rounds(), 4);
        }
    }
    // The next save must not put the damaged file in the place of the good one.
    resume(&path).unwrap().value.save(&Checkpoint::new(&path)).unwrap();
    fs::write(&path, "").unwrap();
    assert_eq!(resume(&path).unwrap().value.record().measured_rounds(), 4);
    fs::write(path.with_extension("previous"), "").unwrap();
    assert!(matches!(resume(&path), Err(Error::Damaged { .. })));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_that_leaves_the_last_good_state() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    save_twice(&path);
    let mut simulation = resume(&path).unwrap().value;
    simulation.run(12).unwrap();
    std::os::unix::fs::symlink("/dev/full", path.with_extension("partial")).unwrap();
    let error = simulation.save(&Checkpoint::new(&path)).unwrap_err();
    assert!(
        matches!(&error, Error::File { cause, .. } if cause.kind() == std::io::ErrorKind::StorageFull),
        "{error}"
    );
    assert_eq!(resume(&path).unwrap().value.record().measured_rounds(), 8);
}

#[test]
fn a_checkpoint_of_another_plan_or_a_later_release_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    save_twice(&path);
    let other = Simulation::resume(&ROTORS, plan(4), &Checkpoint::new(&path), Team::solo());
    assert!(matches!(other, Err(Error::Changed("seed"))));

    let mut later = b"LLRCHECK\x04\0\0\0".to_vec();
    later.extend(crc32fast::hash(&later).to_le_bytes());
    fs::write(&path, later).unwrap();
    assert!(matches!(resume(&path), Err(Error::LaterFormat { version: 4, .. })));
}
