//! Visits every link with its staples.

use fearless_simd::Simd;

use super::complex::Complex;
use super::cursor::Cursor;
use super::layout::{Block, Site};

/// Larger fields outgrow a core's own cache.
const PREFETCH_ABOVE_BYTES: usize = 1 << 20;

/// What a sweep does to a vector of links.
pub(super) trait Step<S: Simd> {
    /// The new links. Their energy is `link.dot(pull)`: `pull` is the conjugate of the staples.
    fn apply(&mut self, link: Complex<S>, pull: Complex<S>) -> Complex<S>;

    /// Called before each row along the first axis.
    #[inline(always)]
    fn begin_row(&mut self) {}

    /// Called after each plane of the first two axes.
    #[inline(always)]
    fn end_plane(&mut self) {}
}

type Writer<'a> = Cursor<&'a mut [Site]>;

#[inline(always)]
pub(super) fn all_links<S: Simd>(
    simd: S,
    sites: &mut [Site],
    block: &Block,
    step: &mut impl Step<S>,
) {
    let row = Row { length: block.extents[0], prefetch: size_of_val(sites) > PREFETCH_ABOVE_BYTES };
    let cursor = &mut Cursor::writing(sites, block);
    for t in 0..block.extents[3] {
        for z in 0..block.extents[2] {
            for y in 0..block.extents[1] {
                cursor.go_to_row(y, z, t);
                step.begin_row();
                one_direction::<S, 0, 1, 2, 3>(simd, cursor, row, step);
                one_direction::<S, 1, 2, 3, 0>(simd, cursor, row, step);
                one_direction::<S, 2, 1, 3, 0>(simd, cursor, row, step);
                one_direction::<S, 3, 1, 2, 0>(simd, cursor, row, step);
            }
            step.end_plane();
        }
    }
}

#[derive(Clone, Copy)]
struct Row {
    length: usize,
    prefetch: bool,
}

/// Updates the links of a row that point along `MU`; `A`, `B` and `C` are the other axes.
#[inline(always)]
fn one_direction<S: Simd, const MU: usize, const A: usize, const B: usize, const C: usize>(
    simd: S,
    cursor: &mut Writer,
    row: Row,
    step: &mut impl Step<S>,
) {
    let mut x = 0;
    for _ in 0..row.length {
        cursor.go_along_row(x);
        if row.prefetch {
            cursor.prefetch(MU);
        }
        // One branch here spares six in the inlined arms.
        let pull = match cursor.faces(MU).0 {
            true => pull::<S, MU, A, B, C>(simd, cursor, true),
            false => pull::<S, MU, A, B, C>(simd, cursor, false),
        };
        step.apply(Complex::load(simd, cursor.here(MU)), pull).store(cursor.here_mut(MU));
        // Even sites, then odd: successive updates then do not wait for one another.
        x = if x + 2 < row.length { x + 2 } else { 1 };
    }
}

/// The conjugate of the sum of all staples. `ahead` says whether a step along `MU` leaves the block.
#[inline(always)]
fn pull<S: Simd, const MU: usize, const A: usize, const B: usize, const C: usize>(
    simd: S,
    at: &Writer,
    ahead: bool,
) -> Complex<S> {
    in_plane::<S, MU, A>(simd, at, ahead)
        .plus(in_plane::<S, MU, B>(simd, at, ahead))
        .plus(in_plane::<S, MU, C>(simd, at, ahead))
}

/// The conjugates of the two staples of `U_MU(x)` in the plane of `NU`, summed.
#[inline(always)]
fn in_plane<S: Simd, const MU: usize, const NU: usize>(
    simd: S,
    at: &Writer,
    ahead: bool,
) -> Complex<S> {
    let (above, below) = at.faces(NU);
    let lower = Complex::load(simd, at.down(NU, MU))
        .times(Complex::load(simd, at.diagonal(MU, NU, NU)).across::<MU>(ahead))
        .times_conj(Complex::load(simd, at.down(NU, NU)))
        .across::<NU>(below);
    let upper = Complex::load(simd, at.here(NU))
        .times(Complex::load(simd, at.up(NU, MU)).across::<NU>(above));
    lower.plus_times_conj(upper, Complex::load(simd, at.up(MU, NU)).across::<MU>(ahead))
}
