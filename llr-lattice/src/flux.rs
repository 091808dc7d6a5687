//! A global move that adds one quantum of flux through a plane.
//!
//! Local moves cannot change the flux in the Coulomb phase, so a hot start would stay frozen in a
//! sector with too low a plaquette. This move turns every plaquette of a plane by
//! `+-2 pi / (L_mu L_nu)` and leaves all others alone. It is its own inverse up to the sign, so
//! the Metropolis test makes it exact.

use std::f64::consts::TAU;

use llr_core::Walk;
use num_complex::Complex64;
use rand::RngExt;

use crate::Field;
use crate::geometry::Geometry;

/// Offers one move in each plane, given the planes' sums of plaquettes.
pub(crate) fn hop(
    field: &mut Field,
    geometry: &Geometry,
    plane_sums: &[Complex64],
    walk: &mut Walk,
) {
    let extents = geometry.lattice.extents();
    for ((mu, nu), sum) in geometry.lattice.planes().zip(plane_sums) {
        let sign = if walk.random().random() { 1.0 } else { -1.0 };
        let angle = sign * TAU / (extents[mu] * extents[nu]) as f64;
        if walk.metropolis((sum * Complex64::cis(angle)).re - sum.re) {
            add_flux(field, geometry, mu, nu, angle);
        }
    }
}

fn add_flux(field: &mut Field, geometry: &Geometry, mu: usize, nu: usize, angle: f64) {
    let lattice = &geometry.lattice;
    let length = lattice.extents()[mu];
    let turns: Vec<Complex64> = (0..length).map(|x| Complex64::cis(angle * x as f64)).collect();
    for site in 0..lattice.sites() {
        let x = lattice.coordinates(site);
        field.set_link(geometry, site, nu, field.link(geometry, site, nu) * turns[x[mu]]);
        if x[mu] == length - 1 {
            let closing = Complex64::cis(-angle * (length * x[nu]) as f64);
            field.set_link(geometry, site, mu, field.link(geometry, site, mu) * closing);
        }
    }
}
