//! The thermal sweep: reflect each link, turn it at random, and accept under `exp(beta E)`.
//!
//! The 16 moves of a vector are independent and each is reversible, so together they are one
//! reversible move that the weight can admit or refuse as a whole. In a narrow window that would
//! refuse too many, so there the lanes are offered one by one. Both ways are exact.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use llr_core::Walk;

use super::complex::Complex;
use super::layout::{Block, LANES, Site};
use super::noise::Noise;
use super::overrelax::reflect;
use super::traverse::{self, Step};

/// A vector's moves change the energy by about 2, so a window this wide refuses one in twelve.
const NARROW_WINDOW: f64 = 24.0;

#[inline(always)]
pub(super) fn sweep<S: Simd>(
    simd: S,
    sites: &mut [Site],
    block: &Block,
    lanes: u16,
    walk: &mut Walk,
) {
    let mut step = Kick {
        lanes: mask32x16::from_bitmask(simd, lanes.into()),
        beta: walk.beta() as f32,
        lane_by_lane: walk.width() < NARROW_WINDOW,
        noise: Noise::new(simd, 4 * block.extents[0], walk.beta(), walk.random()),
        used: 0,
        walk,
    };
    traverse::all_links(simd, sites, block, &mut step);
}

struct Kick<'a, 'w, S: Simd> {
    lanes: mask32x16<S>,
    beta: f32,
    lane_by_lane: bool,
    noise: Noise<S>,
    used: usize,
    walk: &'a mut Walk<'w>,
}

impl<S: Simd> Step<S> for Kick<'_, '_, S> {
    #[inline(always)]
    fn begin_row(&mut self) {
        self.noise.next_row(self.walk.random());
        self.used = 0;
    }

    #[inline(always)]
    fn apply(&mut self, link: Complex<S>, pull: Complex<S>) -> Complex<S> {
        let simd = link.re.simd;
        let draw = self.noise.row[self.used];
        self.used += 1;
        // The reflection conjugates `local`, so the change is known before the proposal is.
        let local = link.times_conj(pull);
        let change = local.re.mul_add(draw.turn.re - 1.0, local.im * draw.turn.im);
        let wanted = draw.ln_uniform.simd_lt(change * self.beta) & self.lanes;
        let change = wanted.select(change, f32x16::splat(simd, 0.0));

        // One Newton step towards modulus 1 keeps rounding errors from piling up.
        let scale = link.dot(link).mul_add(-0.5, 1.5);
        let turn = Complex { re: draw.turn.re * scale, im: draw.turn.im * scale };
        let proposal = reflect(link, pull, local.re).times(turn);

        if self.lane_by_lane {
            let admitted = admit_each(self.walk, change.to_array());
            proposal.or(link, wanted & mask32x16::from_bitmask(simd, admitted))
        } else if self.walk.admit(change.reduce_sum().into()) {
            proposal.or(link, wanted)
        } else {
            link
        }
    }
}

/// The bit mask of the lanes whose change the walk admits.
#[inline(never)]
fn admit_each(walk: &mut Walk, changes: [f32; LANES]) -> u64 {
    (0..LANES).map(|lane| u64::from(walk.admit(changes[lane].into())) << lane).sum()
}
