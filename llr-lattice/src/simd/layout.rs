//! The lattice is halved along every axis into 16 blocks, and lane `k` of a vector holds block `k`.
//! Bit `mu` of `k` says which half along axis `mu`, so a step across a block's face is a step to
//! the opposite face with that bit of the lane flipped.

use serde::{Deserialize, Serialize};

use crate::Lattice;

pub(crate) const LANES: usize = 16;

/// The same link of all 16 blocks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[repr(C, align(64))]
pub(crate) struct Link {
    pub re: [f32; LANES],
    pub im: [f32; LANES],
}

/// The four links from the same site of all 16 blocks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Site(pub [Link; 4]);

impl Site {
    pub const ORDERED: Self = Self([Link { re: [1.0; LANES], im: [0.0; LANES] }; 4]);
}

/// The shape of one block.
pub(crate) struct Block {
    pub extents: [usize; 4],
    pub strides: [usize; 4],
    passes: Vec<u16>,
}

impl Block {
    pub fn of(lattice: &Lattice) -> Option<Self> {
        let full: [usize; 4] = lattice.extents().try_into().ok()?;
        if full.iter().any(|extent| extent % 2 == 1) {
            return None;
        }
        let extents = full.map(|extent| extent / 2);
        let strides = std::array::from_fn(|mu| extents[..mu].iter().product());
        // Along an axis of extent 2, neighbours lie in one vector, so they must take turns.
        let thin: usize = (0..4).filter(|&mu| extents[mu] == 1).map(|mu| 1 << mu).sum();
        let even: u16 =
            (0..LANES).filter(|k| (k & thin).count_ones().is_multiple_of(2)).map(|k| 1 << k).sum();
        let passes = if thin == 0 { vec![even] } else { vec![even, !even] };
        Some(Self { extents, strides, passes })
    }

    /// Sets of lanes, as bit masks, within which links share no plaquette.
    pub(super) fn passes(&self) -> &[u16] {
        &self.passes
    }

    /// `16 * vector + lane` of the site with these coordinates in the whole lattice.
    pub fn slot(&self, x: [usize; 4]) -> usize {
        let part = |mu: usize| {
            LANES * (x[mu] % self.extents[mu]) * self.strides[mu]
                + ((x[mu] / self.extents[mu]) << mu)
        };
        (0..4).map(part).sum()
    }

    pub(super) fn sites(&self) -> usize {
        self.strides[3] * self.extents[3]
    }
}
