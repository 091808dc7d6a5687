//! The sum of the plaquettes of each plane, from which the energy and the flux moves follow.

use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::complex::Complex;
use super::cursor::Cursor;
use super::layout::{Block, Site};

#[inline(always)]
pub(super) fn sums<S: Simd>(simd: S, sites: &[Site], block: &Block) -> [Complex64; 6] {
    let cursor = &mut Cursor::reading(sites, block);
    let mut totals = [Complex64::ZERO; 6];
    for t in 0..block.extents[3] {
        for z in 0..block.extents[2] {
            // Short sums stay in single precision, the long ones are double.
            let mut sums = [Complex::zero(simd); 6];
            for y in 0..block.extents[1] {
                cursor.go_to_row(y, z, t);
                for x in 0..block.extents[0] {
                    cursor.go_along_row(x);
                    sums[0] = sums[0].plus(plaquette::<S, 0, 1>(simd, cursor));
                    sums[1] = sums[1].plus(plaquette::<S, 0, 2>(simd, cursor));
                    sums[2] = sums[2].plus(plaquette::<S, 0, 3>(simd, cursor));
                    sums[3] = sums[3].plus(plaquette::<S, 1, 2>(simd, cursor));
                    sums[4] = sums[4].plus(plaquette::<S, 1, 3>(simd, cursor));
                    sums[5] = sums[5].plus(plaquette::<S, 2, 3>(simd, cursor));
                }
            }
            for (total, sum) in totals.iter_mut().zip(&sums) {
                *total += Complex64::new(sum.re.reduce_sum().into(), sum.im.reduce_sum().into());
            }
        }
    }
    totals
}

#[inline(always)]
fn plaquette<S: Simd, const MU: usize, const NU: usize>(
    simd: S,
    at: &Cursor<&[Site]>,
) -> Complex<S> {
    let far_nu = Complex::load(simd, at.up(MU, NU)).across::<MU>(at.faces(MU).0);
    let far_mu = Complex::load(simd, at.up(NU, MU)).across::<NU>(at.faces(NU).0);
    let (near_mu, near_nu) = (Complex::load(simd, at.here(MU)), Complex::load(simd, at.here(NU)));
    near_mu.times(far_nu).times_conj(near_nu.times(far_mu))
}
