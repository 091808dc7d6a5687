use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::geometry::Geometry;
use crate::simd;

/// One gauge configuration. It belongs to the [`U1`](crate::U1) model that made it, or to one with
/// the same lattice whose kernel is likewise scalar or likewise SIMD.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field(pub(crate) Storage);

/// Stored in checkpoints: a change needs a new checkpoint version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Storage {
    /// `U_mu(x)` at `x * dimensions + mu`.
    Scalar(Vec<Complex64>),
    Packed(Vec<simd::Site>),
}

impl Field {
    /// The link `U_mu(site)`.
    #[inline]
    pub(crate) fn link(&self, geometry: &Geometry, site: usize, mu: usize) -> Complex64 {
        match &self.0 {
            Storage::Scalar(links) => links[site * geometry.lattice.dimensions() + mu],
            Storage::Packed(sites) => {
                let (vector, lane) = geometry.packed(site);
                let link = &sites[vector].0[mu];
                Complex64::new(link.re[lane].into(), link.im[lane].into())
            }
        }
    }

    pub(crate) fn set_link(
        &mut self,
        geometry: &Geometry,
        site: usize,
        mu: usize,
        value: Complex64,
    ) {
        match &mut self.0 {
            Storage::Scalar(links) => links[site * geometry.lattice.dimensions() + mu] = value,
            Storage::Packed(sites) => {
                let (vector, lane) = geometry.packed(site);
                let link = &mut sites[vector].0[mu];
                (link.re[lane], link.im[lane]) = (value.re as f32, value.im as f32);
            }
        }
    }

    /// `U_mu(x) U_nu(x + mu) U_mu(x + nu)* U_nu(x)*`.
    #[inline]
    pub(crate) fn plaquette(
        &self,
        geometry: &Geometry,
        x: usize,
        mu: usize,
        nu: usize,
    ) -> Complex64 {
        let link = |site: usize, axis: usize| self.link(geometry, site, axis);
        link(x, mu)
            * link(geometry.up(x, mu), nu)
            * (link(geometry.up(x, nu), mu) * link(x, nu)).conj()
    }
}
