use std::f64::consts::{PI, TAU};

use llr_core::{Model, Start, Walker, Weight, Window, seeded};
use llr_lattice::{Field, Kernel, Quantity, U1};

use crate::{SHAPES, rough_field, variants};

fn with_observables(model: U1) -> U1 {
    let all = [
        Quantity::Wilson(1, 1),
        Quantity::Wilson(1, 2),
        Quantity::Polyakov,
        Quantity::MonopoleDensity,
    ];
    let count = if model.lattice().dimensions() == 2 { 3 } else { 4 };
    model.measuring(&all[..count]).unwrap()
}

/// The plaquette, then the observables.
fn invariants(model: &U1, field: &Field) -> Vec<f64> {
    [vec![model.energy(field) / model.lattice().plaquettes() as f64], model.measure(field)].concat()
}

fn assert_close(first: &[f64], second: &[f64], context: &str) {
    assert!(
        first.iter().zip(second).all(|(a, b)| (a - b).abs() < 1e-6),
        "{context}: {first:?} and {second:?}"
    );
}

fn step(x: &[usize], mu: usize, by: usize) -> Vec<usize> {
    x.iter().enumerate().map(|(axis, &x)| if axis == mu { x + by } else { x }).collect()
}

#[test]
fn gauge_invariance() {
    for model in SHAPES.into_iter().flat_map(variants).map(with_observables) {
        let (field, other) = (rough_field(&model, 1), rough_field(&model, 2));
        let gauge = |x: &[usize]| 3.0 * model.angle(&other, x, 0).unwrap();
        let turned = model.field_from_angles(|x, mu| {
            model.angle(&field, x, mu).unwrap() + gauge(&step(x, mu, 1)) - gauge(x)
        });
        assert_ne!(field, turned);
        assert_close(
            &invariants(&model, &field),
            &invariants(&model, &turned),
            &model.lattice().to_string(),
        );
    }
}

#[test]
fn translation_invariance() {
    for model in SHAPES.into_iter().flat_map(variants).map(with_observables) {
        let field = rough_field(&model, 1);
        for axis in 0..model.lattice().dimensions() {
            let moved = model
                .field_from_angles(|x, mu| model.angle(&field, &step(x, axis, 1), mu).unwrap());
            assert_close(
                &invariants(&model, &field),
                &invariants(&model, &moved),
                &model.lattice().to_string(),
            );
        }
    }
}

#[test]
fn every_kernel_measures_what_the_scalar_reference_does() {
    for shape in SHAPES {
        let measure = |model: U1| invariants(&model, &rough_field(&model, 1));
        let values: Vec<_> =
            variants(shape).into_iter().map(with_observables).map(measure).collect();
        values.iter().for_each(|own| assert_close(own, &values[0], shape));
        assert_close(&values[0][..1], &values[0][1..2], "the 1x1 loop is the plaquette");
    }
}

#[test]
fn the_tracked_energy_is_the_recomputed_one_and_stays_in_the_window() {
    for model in SHAPES.into_iter().flat_map(variants) {
        let plaquettes = model.lattice().plaquettes() as f64;
        // Wide, and so narrow that the lanes are admitted one by one.
        for (start, width) in [(Start::Hot, 0.2 * plaquettes), (Start::Cold, 0.5)] {
            let window = Window::new(0.5 * plaquettes, 0.5 * plaquettes + width).unwrap();
            let (random, weight) = (&mut seeded(1), Weight::Window { window, slope: -1.0 });
            let mut walker = Walker::new(&model, start, random);
            walker.steer(&model, window, -1.0, random).unwrap();
            let before = walker.state().clone();
            for _ in 0..20 {
                walker.sweep(&model, weight, random);
                walker.relax(&model, 2);
                let drift = walker.energy() - model.energy(walker.state());
                let allowed =
                    if model.kernel() == Kernel::Scalar { 1e-8 } else { 2e-4 + 3e-7 * plaquettes };
                assert!(drift.abs() < allowed, "{} {}: {drift}", model.lattice(), model.kernel());
                assert!(window.contains(walker.energy()));
            }
            assert_ne!(*walker.state(), before);
        }
    }
}

#[test]
fn kernels_with_fused_multiply_add_give_the_same_bits() {
    let evolve = |model: U1| {
        let random = &mut seeded(1);
        let mut walker = Walker::new(&model, Start::Hot, random);
        for _ in 0..10 {
            walker.sweep(&model, Weight::Canonical { beta: 1.0 }, random);
            walker.relax(&model, 2);
        }
        (walker.energy(), walker.state().clone())
    };
    let fused = variants("4x6x4x2")
        .into_iter()
        .filter(|model| ![Kernel::Scalar, Kernel::Portable].contains(&model.kernel()));
    let outcomes: Vec<_> = fused.map(evolve).collect();
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
}

#[test]
fn observables_of_configurations_known_by_hand() {
    let model = with_observables(U1::new("4x4x4x4".parse().unwrap()));
    // Loops of opposite sign on the two halves of space cancel.
    let halves =
        model.field_from_angles(|x, mu| if mu == 0 && x[0] == 0 && x[1] < 2 { PI } else { 0.0 });
    assert!(model.measure(&halves)[2] < 1e-6);
    assert!((model.measure(&model.field_from_angles(|_, _| 0.3))[2] - 1.0).abs() < 1e-6);

    // One plaquette wound past pi is a Dirac sheet, whose edge is a loop of four monopole currents.
    let sheet = model.field_from_angles(|x, mu| match (x, mu) {
        ([0, 0, 0, 0], 0) | ([1, 0, 0, 0], 1) => 1.0,
        ([0, 1, 0, 0], 0) | ([0, 0, 0, 0], 1) => -1.0,
        _ => 0.0,
    });
    assert_eq!(model.measure(&sheet)[3], 4.0 / 1024.0);
}

#[test]
fn the_flux_move_frees_a_frozen_sector() {
    for model in variants("6x6x4x4") {
        let quantum = TAU / 36.0;
        let flux = model.field_from_angles(|x, mu| match mu {
            1 => quantum * x[0] as f64,
            0 if x[0] == 5 => -6.0 * quantum * x[1] as f64,
            _ => 0.0,
        });
        let (random, ordered) = (&mut seeded(1), model.lattice().plaquettes() as f64);
        let mut walker = Walker::from_state(&model, flux);
        assert!((walker.energy() - ordered - 576.0 * (quantum.cos() - 1.0)).abs() < 1e-2);
        (0..20)
            .for_each(|_| walker.refresh(&model, Weight::Canonical { beta: 5.0 }, random).unwrap());
        assert!((walker.energy() - ordered).abs() < 1e-2);
    }
}
