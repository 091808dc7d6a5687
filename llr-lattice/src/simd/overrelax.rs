//! Reflects every link about its staples. That keeps the energy, so it needs neither random
//! numbers nor the window.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::complex::Complex;
use super::layout::{Block, Site};
use super::traverse::{self, Step};

/// Updates the given `lanes`, which are all of them unless `MASKED`. Returns their `|grad E|^2`.
#[inline(always)]
pub(super) fn sweep<S: Simd, const MASKED: bool>(
    simd: S,
    sites: &mut [Site],
    block: &Block,
    lanes: u16,
) -> f64 {
    let mut step = Reflection::<S, MASKED> {
        lanes: mask32x16::from_bitmask(simd, lanes.into()),
        in_plane: f32x16::splat(simd, 0.0),
        total: 0.0,
    };
    traverse::all_links(simd, sites, block, &mut step);
    step.total
}

struct Reflection<S: Simd, const MASKED: bool> {
    lanes: mask32x16<S>,
    /// Short sums stay in single precision, the long one is double.
    in_plane: f32x16<S>,
    total: f64,
}

impl<S: Simd, const MASKED: bool> Step<S> for Reflection<S, MASKED> {
    #[inline(always)]
    fn apply(&mut self, link: Complex<S>, pull: Complex<S>) -> Complex<S> {
        let energy = link.dot(pull);
        // The squared force is |pull|^2 - energy^2, since the link has modulus 1.
        self.in_plane += (-energy).mul_add(energy, norm(pull));
        let reflected = reflect(link, pull, energy);
        if MASKED { reflected.or(link, self.lanes) } else { reflected }
    }

    #[inline(always)]
    fn end_plane(&mut self) {
        let zero = f32x16::splat(self.in_plane.simd, 0.0);
        self.total += f64::from(self.lanes.select(self.in_plane, zero).reduce_sum());
        self.in_plane = zero;
    }
}

/// The mirror image of `link` in the direction of `pull`, given their dot product `energy`.
#[inline(always)]
pub(super) fn reflect<S: Simd>(
    link: Complex<S>,
    pull: Complex<S>,
    energy: f32x16<S>,
) -> Complex<S> {
    let scale = (energy + energy) / norm(pull);
    Complex { re: scale.mul_sub(pull.re, link.re), im: scale.mul_sub(pull.im, link.im) }
}

/// `|pull|^2`. The tiny term makes a vanishing pull send a link to its opposite instead of to NaN.
#[inline(always)]
fn norm<S: Simd>(pull: Complex<S>) -> f32x16<S> {
    pull.re.mul_add(pull.re, pull.im.mul_add(pull.im, 1e-30))
}
