//! A configuration as the SIMD kernel keeps it. These types are stored in checkpoints: a change
//! needs a new checkpoint version.

use bytemuck::Zeroable;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::layout::{Block, Line};

pub(super) const PLANES: usize = 6;

/// The number of the plane of two different axes, in the order 01, 02, 03, 12, 13, 23.
#[inline(always)]
pub(super) const fn plane(mu: usize, nu: usize) -> usize {
    if mu == 0 || nu == 0 { mu + nu - 1 } else { mu + nu }
}

/// The plaquettes, which fix the links up to a gauge transformation and the `holonomies`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plaquettes {
    /// By site of the block, then by plane: the real parts of all lanes, then the imaginary ones.
    lines: Vec<Line>,
    /// The angle of the loop through the origin that winds around each axis.
    pub holonomies: [f64; 4],
    /// The sweeps since the plaquettes were computed from links, which rounding errors grow with.
    pub(super) age: u64,
}

impl Plaquettes {
    /// Those of a configuration whose links are all 1.
    pub fn ordered(block: &Block) -> Self {
        let lines = vec![Line::zeroed(); block.sites() * PLANES * 2 * block.lanes / 16];
        let mut field = Self { lines, holonomies: [0.0; 4], age: 0 };
        for plaquette in field.numbers_mut().chunks_exact_mut(2 * block.lanes) {
            plaquette[..block.lanes].fill(1.0);
        }
        field
    }

    /// Whether they are as many as the `block` has.
    pub fn fill(&self, block: &Block) -> bool {
        self.numbers().len() == block.sites() * PLANES * 2 * block.lanes
    }

    pub(super) fn numbers(&self) -> &[f32] {
        bytemuck::cast_slice(&self.lines)
    }

    pub(super) fn numbers_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(&mut self.lines)
    }

    /// `P_mu,nu(x)`, in the lattice's own axes and coordinates.
    pub fn get(&self, block: &Block, x: [usize; 4], mu: usize, nu: usize) -> Complex64 {
        let (index, sign) = locate(block, x, mu, nu);
        let numbers = self.numbers();
        Complex64::new(numbers[index].into(), sign * f64::from(numbers[index + block.lanes]))
    }

    pub fn set(&mut self, block: &Block, x: [usize; 4], mu: usize, nu: usize, to: Complex64) {
        let (index, sign) = locate(block, x, mu, nu);
        let numbers = self.numbers_mut();
        (numbers[index], numbers[index + block.lanes]) = (to.re as f32, (sign * to.im) as f32);
    }
}

/// The kernel's plane for two axes of the lattice, and -1 if it runs around the other way.
pub(super) fn oriented_plane(block: &Block, mu: usize, nu: usize) -> (usize, f64) {
    let (first, second) = (block.axis(mu), block.axis(nu));
    (plane(first, second), if first < second { 1.0 } else { -1.0 })
}

fn locate(block: &Block, x: [usize; 4], mu: usize, nu: usize) -> (usize, f64) {
    let ((site, lane), (plane, sign)) = (block.place(x), oriented_plane(block, mu, nu));
    ((site * PLANES + plane) * 2 * block.lanes + lane, sign)
}
