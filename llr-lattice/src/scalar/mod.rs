//! The reference implementation of the model of arXiv:1509.08391, section 3.1, in double precision.
//!
//! The part of the energy that depends on a link `U` is `Re(U S)`, where `S` is the sum of its
//! staples. The derivative with respect to the link's angle is `-Im(U S)`.

mod heat_bath;

use llr_core::Walk;
use num_complex::Complex64;
use rand::RngExt;

use crate::Update;
use crate::geometry::Geometry;

/// The links from one site.
type Site<const D: usize> = [Complex64; D];

#[inline(always)]
fn staples<const D: usize>(u: &[Site<D>], geometry: &Geometry, x: usize, mu: usize) -> Complex64 {
    let (ahead, mut sum) = (geometry.up(x, mu), Complex64::ZERO);
    for nu in 0..D {
        if nu != mu {
            let behind = geometry.down(x, nu);
            sum += u[ahead][nu] * u[geometry.up(x, nu)][mu].conj() * u[x][nu].conj();
            sum += u[geometry.up(behind, mu)][nu].conj() * u[behind][mu].conj() * u[behind][nu];
        }
    }
    sum
}

/// Replaces every link in turn by `step(link, staples)`.
fn update_links(
    links: &mut [Complex64],
    geometry: &Geometry,
    step: impl FnMut(Complex64, Complex64) -> Complex64,
) {
    match geometry.lattice.dimensions() {
        2 => update_sites::<2>(links.as_chunks_mut().0, geometry, step),
        3 => update_sites::<3>(links.as_chunks_mut().0, geometry, step),
        _ => update_sites::<4>(links.as_chunks_mut().0, geometry, step),
    }
}

fn update_sites<const D: usize>(
    u: &mut [Site<D>],
    geometry: &Geometry,
    mut step: impl FnMut(Complex64, Complex64) -> Complex64,
) {
    for x in 0..u.len() {
        // Axes that the compiler knows save a third of the time, and it would not unroll a loop.
        u[x][0] = step(u[x][0], staples(u, geometry, x, 0));
        u[x][1] = step(u[x][1], staples(u, geometry, x, 1));
        if D > 2 {
            u[x][2] = step(u[x][2], staples(u, geometry, x, 2));
        }
        if D > 3 {
            u[x][3] = step(u[x][3], staples(u, geometry, x, 3));
        }
    }
}

pub(crate) fn sweep(links: &mut [Complex64], geometry: &Geometry, update: Update, walk: &mut Walk) {
    let staple_count = 2.0 * (geometry.lattice.dimensions() - 1) as f64;
    // About twice the thermal spread of a link's angle.
    let reach = (1.5 / (walk.beta().abs() * staple_count).sqrt()).min(1.5);
    update_links(links, geometry, |link, staples| match update {
        Update::Metropolis => metropolis(link, staples, reach, walk),
        Update::HeatBath => heat_bath::draw(link, staples, walk),
    });
}

/// Proposes a turn whose half-angle has a tangent uniform within `reach`.
fn metropolis(link: Complex64, staples: Complex64, reach: f64, walk: &mut Walk) -> Complex64 {
    let half_turn = Complex64::new(1.0, reach * walk.random().random_range(-1.0..1.0));
    let turned = link * half_turn * half_turn;
    let proposal = turned / turned.norm_sqr().sqrt();
    if walk.metropolis(((proposal - link) * staples).re) { proposal } else { link }
}

/// Reflects every link about its staples, which keeps the energy. Returns `|grad E|^2`.
pub(crate) fn overrelax(links: &mut [Complex64], geometry: &Geometry) -> f64 {
    let mut gradient_squared = 0.0;
    update_links(links, geometry, |link, staples| {
        gradient_squared += (link * staples).im.powi(2);
        let norm = staples.norm_sqr();
        if norm > 1e-30 { (link * staples * staples).conj() / norm } else { link }
    });
    gradient_squared
}
