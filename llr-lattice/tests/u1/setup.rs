use llr_lattice::{Kernel, Lattice, Quantity, U1, Update};

#[test]
fn lattices_with_three_even_extents_of_four_get_the_best_simd_kernel_and_others_the_scalar_one() {
    let kernel = |lattice: &str| U1::new(lattice.parse().unwrap()).kernel();
    for lattice in ["8x8x8x8", "2x2x2x2", "4x6x10x2", "5x8x8x8", "8x8x8x7"] {
        assert_eq!(kernel(lattice), Kernel::available()[0]);
    }
    for lattice in ["8x8x7x7", "8x8x8", "8x8"] {
        assert_eq!(kernel(lattice), Kernel::Scalar);
    }
}

#[test]
fn extents_are_read_with_powers_and_commas() {
    for (text, extents) in [
        ("8^4", &[8, 8, 8, 8][..]),
        ("4x20^3", &[4, 20, 20, 20]),
        ("4 × 20³", &[4, 20, 20, 20]),
        ("6^2x4", &[6, 6, 4]),
        ("8, 8,8,6", &[8, 8, 8, 6]),
    ] {
        assert_eq!(text.parse::<Lattice>().unwrap().extents(), extents);
    }
    for text in ["8^", "8^1", "8^0x8x8", "8^5", "4x8^4", "8^99999999999", "8^2^2", "8,5x8", "8,8,"]
    {
        assert!(text.parse::<Lattice>().is_err(), "{text}");
    }
}

#[test]
fn what_cannot_be_built_is_an_error() {
    for text in
        ["", "8", "8x1", "8x0x8", "8x8x8x8x8", "8xx8", "-8x8", "8.5x8", "99999999999x99999999999"]
    {
        assert!(text.parse::<Lattice>().is_err(), "{text}");
    }
    let plane = || "4x4".parse::<Lattice>().unwrap();
    assert!(U1::with_kernel(plane(), Kernel::Portable, Update::Metropolis).is_err());
    for quantity in [Quantity::MonopoleDensity, Quantity::Wilson(0, 1), Quantity::Wilson(2, 5)] {
        assert!(U1::new(plane()).measuring(&[quantity]).is_err(), "{quantity}");
    }
}

#[test]
fn every_third_repeat_starts_half_ordered() {
    use llr_core::{Model, Plan, Simulation, Start};

    let model = U1::new("4x4x16x4".parse().unwrap());
    let field = model.mixed_start(&mut llr_core::seeded(1)).unwrap();
    let is_ordered = |z: usize| model.angle(&field, &[1, 2, z, 3], 0) == Some(0.0);
    assert!((0..16).all(|z| is_ordered(z) == (z >= 8)));

    let mut plan = Plan::new(vec![model.transition_search().unwrap()], 1);
    plan.schedule = model.schedule();
    plan.schedule.repeats = 6;
    let simulation = Simulation::new(&model, plan).unwrap();
    let starts: Vec<Option<Start>> =
        simulation.record().repeats.iter().map(|own| (!own.mixed).then_some(own.start)).collect();
    assert_eq!(starts, [Some(Start::Cold), Some(Start::Hot), None].repeat(2));
}

#[test]
fn no_kernel_is_taken_for_a_discrete_model() {
    use llr_core::{Error, Plan, Simulation, Window};
    for model in ["2x2", "2x2x2x2", "4x4x4x4"].into_iter().flat_map(crate::variants) {
        let top = model.lattice().plaquettes() as f64;
        let run = |lo: f64, hi: f64, slope: f64| {
            let mut plan = Plan::new(vec![Window::new(lo, hi).unwrap()], 1);
            (plan.first_slopes[0], plan.schedule.repeats) = (slope, 1);
            (plan.schedule.robbins_monro, plan.schedule.overrelaxation) = (1, 0);
            Simulation::new(&model, plan).unwrap().run(1)
        };
        // Around the cold start's whole number, in a sliver, and out of reach.
        run(top - 1e-3, top + 1e-3, -1e4).unwrap();
        run(0.6 * top, 0.6 * top + 0.02, -1.0).unwrap();
        assert!(matches!(run(top + 1.0, top + 2.0, -1.0), Err(Error::Unreachable { .. })));
    }
}

/// The other tests try every kernel that is available, so they would pass without this one.
#[test]
#[cfg(target_arch = "aarch64")]
fn arm_processors_get_neon() {
    assert_eq!(U1::new("4^4".parse().unwrap()).kernel(), Kernel::Neon);
}
