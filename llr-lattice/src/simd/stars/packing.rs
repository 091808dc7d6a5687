//! A configuration as the kernel keeps it.
//!
//! A link is stored as it leads away from an even site of its block: as its adjoint if it begins on
//! an odd one. Of a matrix of quaternions only the even rows are stored.

use bytemuck::Zeroable;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::simd::layout::{Block, Line, MOST_LANES};
use crate::yang_mills::mirror;
use crate::{Group, Lattice};

/// Rounding turns the determinant's phase at random, by about 1e-5 in so many sweeps.
pub(super) const SWEEPS_PER_REBUILD: u64 = 1 << 13;

/// Stored in checkpoints: a change needs a new checkpoint version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedLinks {
    lanes: usize,
    /// By site of the block, axis, row and column: the real parts of all lanes, then the imaginary.
    lines: Vec<Line>,
    /// The sweeps since the links were taken into the group in double precision.
    pub(super) age: u64,
}

impl PackedLinks {
    /// Whether they should be taken into the group again.
    pub fn are_worn(&self) -> bool {
        self.age >= SWEEPS_PER_REBUILD
    }

    pub(super) fn numbers(&self) -> &[f32] {
        bytemuck::cast_slice(&self.lines)
    }

    pub(super) fn numbers_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(&mut self.lines)
    }
}

/// Where the entries of each link are.
pub(crate) struct Packing {
    pub group: Group,
    pub(super) block: Block,
}

impl Packing {
    /// With at most so many `lanes`, if the lattice can be cut into blocks.
    pub(super) fn new(group: Group, lattice: &Lattice, lanes: usize) -> Option<Self> {
        Some(Self { group, block: Block::with_lanes(lattice, lanes)? })
    }

    /// That of the links, if they were packed for this group and lattice.
    pub fn of(links: &PackedLinks, group: Group, lattice: &Lattice) -> Option<Self> {
        let lanes = [MOST_LANES / 2, MOST_LANES].into_iter().find(|&lanes| lanes == links.lanes)?;
        Self::new(group, lattice, lanes).filter(|own| own.fits(links))
    }

    pub fn fits(&self, links: &PackedLinks) -> bool {
        links.lanes == self.block.lanes && links.numbers().len() == self.total_numbers()
    }

    pub fn empty(&self) -> PackedLinks {
        let lines = vec![Line::zeroed(); self.total_numbers() / 16];
        PackedLinks { lanes: self.block.lanes, lines, age: 0 }
    }

    /// The numbers in one link of all blocks.
    pub(super) fn link_numbers(&self) -> usize {
        self.group.colours().pow(2) / self.group.row_step() * 2 * self.block.lanes
    }

    fn total_numbers(&self) -> usize {
        4 * self.block.sites() * self.link_numbers()
    }

    /// The first number of the link from `x` along `mu`, and whether its adjoint is stored.
    fn locate(&self, x: [usize; 4], mu: usize) -> (usize, bool) {
        let ((site, lane), axis) = (self.block.place(x), self.block.axis(mu));
        ((4 * site + axis) * self.link_numbers() + lane, self.block.is_odd(x))
    }

    pub fn read(&self, links: &PackedLinks, x: [usize; 4], mu: usize, link: &mut [Complex64]) {
        let (n, lanes, step) = (self.group.colours(), self.block.lanes, self.group.row_step());
        let (mut index, is_adjoint) = self.locate(x, mu);
        for rows in link.chunks_exact_mut(step * n) {
            let (stored, mirrored) = rows.split_at_mut(n);
            for entry in stored.iter_mut() {
                let [re, im] = [index, index + lanes].map(|index| links.numbers()[index].into());
                (*entry, index) = (Complex64::new(re, im), index + 2 * lanes);
            }
            mirror(stored, mirrored);
        }
        for i in (0..n).filter(|_| is_adjoint) {
            for j in 0..=i {
                (link[i * n + j], link[j * n + i]) =
                    (link[j * n + i].conj(), link[i * n + j].conj());
            }
        }
    }

    pub fn write(&self, links: &mut PackedLinks, x: [usize; 4], mu: usize, link: &[Complex64]) {
        let (n, lanes) = (self.group.colours(), self.block.lanes);
        let ((mut index, is_adjoint), numbers) = (self.locate(x, mu), links.numbers_mut());
        for i in (0..n).step_by(self.group.row_step()) {
            for j in 0..n {
                let entry = if is_adjoint { link[j * n + i].conj() } else { link[i * n + j] };
                (numbers[index], numbers[index + lanes]) = (entry.re as f32, entry.im as f32);
                index += 2 * lanes;
            }
        }
    }
}
