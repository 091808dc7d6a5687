//! The single-precision kernel for 4d lattices with even extents: one body, generic over the
//! instruction set, which `fearless_simd` selects at run time.
//!
//! Everything below a `dispatch!` is `#[inline(always)]`, since only inlined code is compiled for
//! the selected instructions. For the same reason it avoids closures.

mod complex;
mod cursor;
mod layout;
mod noise;
mod overrelax;
mod planes;
mod thermal;
mod traverse;

use fearless_simd::Level;
use llr_core::Walk;
use num_complex::Complex64;

use crate::{Error, Kernel, Lattice};
pub(crate) use layout::{Block, LANES, Site};

/// Like `fearless_simd::dispatch!`, but on x86-64 only for the levels that `level` returns: each
/// further one would add a quarter to the time that this crate takes to build.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {
        match $level {
            Level::Avx512($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            Level::Avx2($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            other => {
                let $simd = other.as_sse2().expect("every x86-64 processor has SSE2");
                fearless_simd::Simd::vectorize(
                    $simd,
                    #[inline(always)]
                    || $body,
                )
            }
        }
    };
}
#[cfg(not(target_arch = "x86_64"))]
use fearless_simd::dispatch;

/// The instruction set of a SIMD kernel, if this processor has it.
pub(crate) fn level(kernel: Kernel) -> Option<Level> {
    match kernel {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Kernel::Avx512 => Level::new().as_avx512().map(Level::Avx512),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Kernel::Avx2 => Level::new().as_avx2().map(Level::Avx2),
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon => Level::new().as_neon().map(Level::Neon),
        Kernel::Portable => Some(Level::baseline()),
        _ => None,
    }
}

/// The sweeps of one lattice on one instruction set.
pub(crate) struct Sweeper {
    block: Block,
    level: Level,
}

impl Sweeper {
    pub fn new(lattice: &Lattice, kernel: Kernel) -> Result<Self, Error> {
        let refuse = |reason: &'static str| Error::Kernel { kernel, reason };
        Ok(Self {
            block: Block::of(lattice).ok_or_else(|| refuse("it needs four even extents"))?,
            level: level(kernel).ok_or_else(|| refuse("this processor lacks its instructions"))?,
        })
    }

    pub fn sweep(&self, sites: &mut [Site], walk: &mut Walk) {
        for &lanes in self.block.passes() {
            dispatch!(self.level, simd => thermal::sweep(simd, sites, &self.block, lanes, walk));
        }
    }

    /// Returns `|grad E|^2`.
    pub fn overrelax(&self, sites: &mut [Site]) -> f64 {
        let block = &self.block;
        let mut pass = |lanes: u16| match lanes {
            u16::MAX => {
                dispatch!(self.level, simd => overrelax::sweep::<_, false>(simd, sites, block, lanes))
            }
            _ => {
                dispatch!(self.level, simd => overrelax::sweep::<_, true>(simd, sites, block, lanes))
            }
        };
        block.passes().iter().map(|&lanes| pass(lanes)).sum()
    }

    pub fn plane_sums(&self, sites: &[Site]) -> [Complex64; 6] {
        dispatch!(self.level, simd => planes::sums(simd, sites, &self.block))
    }
}
