//! Addresses the neighbours of a site. This is the only unsafe code of the workspace: checking
//! each of an update's 19 loads against the bounds would cost a tenth of a sweep.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::layout::{Block, Link, Site};

/// The way from a site to its neighbour along one axis, within the block.
#[derive(Clone, Copy)]
struct Hop {
    bytes: isize,
    crosses_face: bool,
}

impl Hop {
    /// The hops up and down from the coordinate `x` on an axis whose sites are `stride` apart.
    #[inline(always)]
    fn pair(extent: usize, stride: usize, x: usize) -> [Self; 2] {
        let (stride, last) = ((stride * size_of::<Site>()) as isize, extent - 1);
        let span = last as isize * stride;
        [
            Self { bytes: if x == last { -span } else { stride }, crosses_face: x == last },
            Self { bytes: if x == 0 { span } else { -stride }, crosses_face: x == 0 },
        ]
    }
}

/// A site of a field borrowed as `B`, which is `&[Site]` or `&mut [Site]`.
///
/// Invariant: the field has exactly the block's sites, `here` points at one of them, and `hops`
/// are those of its coordinates. So a hop, or two along different axes, ends inside the field.
pub(super) struct Cursor<B> {
    extents: [usize; 4],
    strides: [usize; 4],
    first: *mut Site,
    row: *mut Site,
    here: *mut Site,
    hops: [[Hop; 2]; 4],
    field: PhantomData<B>,
}

impl<'a> Cursor<&'a [Site]> {
    #[inline(always)]
    pub fn reading(sites: &'a [Site], block: &Block) -> Self {
        Self::at_origin(sites.as_ptr().cast_mut(), sites.len(), block)
    }
}

impl<'a> Cursor<&'a mut [Site]> {
    #[inline(always)]
    pub fn writing(sites: &'a mut [Site], block: &Block) -> Self {
        Self::at_origin(sites.as_mut_ptr(), sites.len(), block)
    }

    #[inline(always)]
    pub fn here_mut(&mut self, mu: usize) -> &mut Link {
        // SAFETY: the invariant holds, and the field is borrowed exclusively.
        unsafe { &mut (*self.here).0[mu] }
    }
}

impl<B> Cursor<B> {
    #[inline(always)]
    fn at_origin(first: *mut Site, length: usize, block: &Block) -> Self {
        assert_eq!(length, block.sites(), "the field belongs to another lattice");
        let Block { extents, strides, .. } = *block;
        let hops = [0, 1, 2, 3].map(|axis| Hop::pair(extents[axis], strides[axis], 0));
        Self { extents, strides, first, row: first, here: first, hops, field: PhantomData }
    }

    /// Goes to the first site of a row along axis 0.
    #[inline(always)]
    pub fn go_to_row(&mut self, y: usize, z: usize, t: usize) {
        self.row = self.first;
        for (axis, x) in [(1, y), (2, z), (3, t)] {
            assert!(x < self.extents[axis]);
            self.row = self.row.wrapping_add(x * self.strides[axis]);
            self.hops[axis] = Hop::pair(self.extents[axis], self.strides[axis], x);
        }
        self.go_along_row(0);
    }

    #[inline(always)]
    pub fn go_along_row(&mut self, x: usize) {
        assert!(x < self.extents[0]);
        self.here = self.row.wrapping_add(x);
        self.hops[0] = Hop::pair(self.extents[0], 1, x);
    }

    /// Whether a step up, and a step down, leaves the block.
    #[inline(always)]
    pub fn faces(&self, axis: usize) -> (bool, bool) {
        (self.hops[axis][0].crosses_face, self.hops[axis][1].crosses_face)
    }

    /// `U_mu(x)`.
    #[inline(always)]
    pub fn here(&self, mu: usize) -> &Link {
        // SAFETY: the invariant.
        unsafe { &(*self.here).0[mu] }
    }

    /// `U_mu(x + axis)`.
    #[inline(always)]
    pub fn up(&self, axis: usize, mu: usize) -> &Link {
        // SAFETY: one hop.
        unsafe { &(*self.here.byte_offset(self.hops[axis][0].bytes)).0[mu] }
    }

    /// `U_mu(x - axis)`.
    #[inline(always)]
    pub fn down(&self, axis: usize, mu: usize) -> &Link {
        // SAFETY: one hop.
        unsafe { &(*self.here.byte_offset(self.hops[axis][1].bytes)).0[mu] }
    }

    /// `U_mu(x + up - down)`.
    #[inline(always)]
    pub fn diagonal(&self, up: usize, down: usize, mu: usize) -> &Link {
        assert_ne!(up, down);
        let (up, down) = (self.hops[up][0].bytes, self.hops[down][1].bytes);
        // SAFETY: two hops along different axes.
        unsafe { &(*self.here.byte_offset(down).byte_offset(up)).0[mu] }
    }

    /// Asks for the links along `mu` that the next row needs and that have left the cache since
    /// their last use. The hardware does not foresee them.
    #[inline(always)]
    pub fn prefetch(&self, mu: usize) {
        #[cfg(target_arch = "x86_64")]
        for hop in [self.hops[2][0], self.hops[3][0], self.hops[3][1]] {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            let site = self.here.wrapping_add(self.strides[1]).wrapping_byte_offset(hop.bytes);
            for line in [2 * mu, 2 * mu + 1] {
                // SAFETY: every x86-64 processor has the instruction, which never faults.
                unsafe { _mm_prefetch::<_MM_HINT_T1>(site.cast::<i8>().wrapping_add(64 * line)) }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = mu;
    }
}
