//! SU(N) and Sp(4) with the Wilson action, periodic, in 2, 3 and 4 dimensions:
//!
//! ```text
//! E = sum over plaquettes of Re tr U_p / N,    with the weight exp(+beta E).
//! ```
//!
//! One type serves all groups, so that code which is generic over the model is compiled once.

mod element;
mod field;
mod group;
mod loops;
mod matrix;
mod moves;
mod quaternion;
mod reference;
mod subgroup;
#[cfg(test)]
mod tests;
mod tuning;

use std::sync::OnceLock;

use llr_core::{Force, Model, Observable, Random, Start, Walk};

use crate::geometry::Geometry;
use crate::simd::{Packing, StarSweeper};
use crate::{Error, Kernel, Lattice, Quantity, Update};
pub(crate) use element::mirror;
pub use field::GaugeField;
pub use group::Group;
pub(crate) use moves::spread;
pub(crate) use subgroup::Subgroup;

/// The gauge theory of one [`Group`] on one lattice. Making a model allocates nothing large.
///
/// It always measures `polyakov`, the modulus of the volume-averaged `tr P / N` along the first
/// axis, and `polyakov_squared`, from which the loop's Binder cumulant follows.
///
/// ```
/// use llr_core::{Model, Start, Walker, Weight};
/// use llr_lattice::{Group, YangMills};
///
/// let model = YangMills::new(Group::Su(3), "2x6x6x6".parse()?)?;
/// let random = &mut llr_core::seeded(1);
/// let mut walker = Walker::new(&model, Start::Hot, random);
/// for _ in 0..100 {
///     walker.sweep(&model, Weight::Canonical { beta: 5.7 }, random);
///     walker.relax(&model, 3);
/// }
/// let polyakov = model.measure(walker.state())[0];
/// assert!(polyakov > 0.4, "so hot a system is deconfined");
/// # Ok::<(), llr_lattice::Error>(())
/// ```
pub struct YangMills {
    group: Group,
    lattice: Lattice,
    kernel: Kernel,
    update: Update,
    /// The sides of the Wilson loops to measure.
    rectangles: Vec<(usize, usize)>,
    vectorised: Option<StarSweeper>,
    geometry: OnceLock<Geometry>,
}

impl YangMills {
    /// The model with the fastest kernel.
    pub fn new(group: Group, lattice: Lattice) -> Result<Self, Error> {
        Self::with_kernel(group, lattice, Kernel::Auto, Update::Metropolis)
    }

    /// The model with a chosen kernel and thermal move.
    pub fn with_kernel(
        group: Group,
        lattice: Lattice,
        kernel: Kernel,
        update: Update,
    ) -> Result<Self, Error> {
        let group = group.checked()?;
        let sweeper = |kernel| StarSweeper::new(group, &lattice, kernel);
        let (kernel, vectorised) = match (kernel, update) {
            (Kernel::Auto, Update::Metropolis) => (Kernel::available().into_iter())
                .find_map(|kernel| Some((kernel, Some(sweeper(kernel).ok()?))))
                .unwrap_or((Kernel::Scalar, None)),
            (Kernel::Auto | Kernel::Scalar, _) => (Kernel::Scalar, None),
            (_, Update::HeatBath) => {
                return Err(Error::Kernel { kernel, reason: "it has no heat bath" });
            }
            (_, Update::Metropolis) => (kernel, Some(sweeper(kernel)?)),
        };
        let (rectangles, geometry) = (Vec::new(), OnceLock::new());
        Ok(Self { group, lattice, kernel, update, rectangles, vectorised, geometry })
    }

    /// Makes [`Model::measure`] return these quantities too, each once.
    pub fn measuring(mut self, quantities: &[Quantity]) -> Result<Self, Error> {
        self.rectangles.clear();
        for &quantity in quantities {
            if quantity == Quantity::MonopoleDensity {
                let reason = "only U(1) has these monopoles";
                return Err(Error::Quantity { quantity, lattice: self.lattice, reason });
            }
            quantity.check(&self.lattice)?;
            if let Quantity::Wilson(r, t) = quantity
                && !self.rectangles.contains(&(r, t))
            {
                self.rectangles.push((r, t));
            }
        }
        Ok(self)
    }

    /// The group.
    pub fn group(&self) -> Group {
        self.group
    }

    /// The lattice.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// The kernel in use; never [`Kernel::Auto`].
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    fn geometry(&self) -> &Geometry {
        self.geometry.get_or_init(|| Geometry::new(&self.lattice))
    }

    fn packing(&self) -> Option<&Packing> {
        self.vectorised.as_ref().map(StarSweeper::packing)
    }

    /// Links that are random on the sites that are hot, and 1 on the others.
    fn random_where(&self, is_hot: &dyn Fn(usize) -> bool, random: &mut Random) -> GaugeField {
        GaugeField::new(
            self.group,
            &self.lattice,
            self.packing(),
            &mut |site, _, link| match is_hot(site) {
                true => self.group.set_random(link, random),
                false => self.group.set_identity(link),
            },
        )
    }
}

impl Model for YangMills {
    type State = GaugeField;

    fn start(&self, start: Start, random: &mut Random) -> GaugeField {
        self.random_where(&|_| start == Start::Hot, random)
    }

    /// The interfaces lie across the longest spatial axis, where they are smallest.
    fn mixed_start(&self, random: &mut Random) -> Option<GaugeField> {
        let spatial = self.lattice.extents().iter().enumerate().skip(1);
        let (axis, &extent) = spatial.max_by_key(|&(_, extent)| extent)?;
        Some(self.random_where(&|site| 2 * self.lattice.coordinates(site)[axis] < extent, random))
    }

    fn energy(&self, field: &GaugeField) -> f64 {
        if let Some(sweeper) = &self.vectorised
            && let Some(links) = field.packed(sweeper.packing())
        {
            return sweeper.energy(links);
        }
        let links = field.reader(self.group, &self.lattice);
        loops::wilson(&links, self.geometry(), 1, 1) * self.lattice.plaquettes() as f64
    }

    fn sweep(&self, field: &mut GaugeField, walk: &mut Walk) {
        let (group, lattice) = (self.group, &self.lattice);
        match &self.vectorised {
            Some(sweeper) => sweeper.sweep(field.packed_mut(lattice, sweeper.packing()), walk),
            None => {
                let links = field.matrices_mut(group, lattice);
                reference::sweep(group, links, self.geometry(), self.update, walk);
            }
        }
    }

    fn relax(&self, field: &mut GaugeField, energy: f64) -> Option<Force> {
        let (group, lattice) = (self.group, &self.lattice);
        let gradient_squared = match &self.vectorised {
            Some(sweeper) => sweeper.overrelax(field.packed_mut(lattice, sweeper.packing())),
            None => {
                reference::overrelax(group, field.matrices_mut(group, lattice), self.geometry())
            }
        };
        // Every plaquette has four links, and the Laplacian of each multiplies it by -C_F.
        Some(Force { gradient_squared, laplacian: -4.0 * group.casimir() * energy })
    }

    /// Takes the links back into the group, from which rounding errors carry them.
    fn refresh(&self, field: &mut GaugeField, _: &mut Walk) {
        let (group, lattice) = (self.group, &self.lattice);
        match self.packing() {
            Some(packing) if field.packed_mut(lattice, packing).are_worn() => {
                *field = field.rebuilt(group, lattice, Some(packing));
            }
            Some(_) => {}
            None => (field.matrices_mut(group, lattice).chunks_exact_mut(group.colours().pow(2)))
                .for_each(|link| group.reunitarise(link)),
        }
    }

    fn recognises(&self, field: &GaugeField) -> bool {
        field.is_of(self.group, &self.lattice)
    }

    fn observables(&self) -> Vec<Observable> {
        let polyakov =
            [Quantity::Polyakov.describe(&self.lattice), Observable::new("polyakov_squared")];
        let wilson = |&(r, t): &(usize, usize)| Quantity::Wilson(r, t).describe(&self.lattice);
        polyakov.into_iter().chain(self.rectangles.iter().map(wilson)).collect()
    }

    fn measure(&self, field: &GaugeField) -> Vec<f64> {
        let (links, geometry) = (&field.reader(self.group, &self.lattice), self.geometry());
        let polyakov = loops::polyakov(links, geometry);
        let wilson = |&(r, t): &(usize, usize)| match r == t {
            true => loops::wilson(links, geometry, r, t),
            false => {
                0.5 * (loops::wilson(links, geometry, r, t) + loops::wilson(links, geometry, t, r))
            }
        };
        let polyakov = [polyakov.norm(), polyakov.norm_sqr()];
        polyakov.into_iter().chain(self.rectangles.iter().map(wilson)).collect()
    }
}
