use llr_lattice::{Kernel, Lattice, Quantity, U1, Update};

#[test]
fn even_4d_lattices_get_the_best_simd_kernel_and_others_the_scalar_one() {
    let kernel = |lattice: &str| U1::new(lattice.parse().unwrap()).kernel();
    for lattice in ["8x8x8x8", "2x2x2x2", "4x6x10x2"] {
        assert_eq!(kernel(lattice), Kernel::available()[0]);
    }
    for lattice in ["8x8x8x7", "8x8x8", "8x8"] {
        assert_eq!(kernel(lattice), Kernel::Scalar);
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
