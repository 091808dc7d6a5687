use std::f64::consts::PI;
use std::sync::OnceLock;

use llr_core::{Force, Model, Observable, Random, Start, Walk};
use num_complex::Complex64;
use rand::RngExt;

use crate::geometry::Geometry;
use crate::links::Links;
use crate::{Error, Field, Kernel, Lattice, Quantity, Update, flux, scalar, simd};

/// Compact U(1) on one lattice. Making a model allocates nothing large.
pub struct U1 {
    lattice: Lattice,
    kernel: Kernel,
    update: Update,
    quantities: Vec<Quantity>,
    vectorised: Option<simd::Sweeper>,
    geometry: OnceLock<Geometry>,
}

impl U1 {
    /// The model with the fastest kernel, and no observables.
    pub fn new(lattice: Lattice) -> Self {
        let first_fit = Kernel::available().into_iter().find_map(|kernel| {
            simd::Sweeper::new(&lattice, kernel).ok().map(|sweeper| (kernel, Some(sweeper)))
        });
        let (kernel, vectorised) = first_fit.unwrap_or((Kernel::Scalar, None));
        let (update, quantities) = (Update::Metropolis, Vec::new());
        Self { lattice, kernel, update, quantities, vectorised, geometry: OnceLock::new() }
    }

    /// The model with a chosen kernel and thermal move.
    pub fn with_kernel(lattice: Lattice, kernel: Kernel, update: Update) -> Result<Self, Error> {
        let fastest = Self::new(lattice);
        match (kernel, update) {
            (Kernel::Auto, Update::Metropolis) => Ok(fastest),
            (Kernel::Auto | Kernel::Scalar, _) => {
                Ok(Self { kernel: Kernel::Scalar, update, vectorised: None, ..fastest })
            }
            (_, Update::HeatBath) => Err(Error::Kernel { kernel, reason: "it has no heat bath" }),
            (_, Update::Metropolis) => {
                let vectorised = Some(simd::Sweeper::new(&fastest.lattice, kernel)?);
                Ok(Self { kernel, vectorised, ..fastest })
            }
        }
    }

    /// Makes [`Model::measure`] return these quantities, each once.
    pub fn measuring(mut self, quantities: &[Quantity]) -> Result<Self, Error> {
        self.quantities.clear();
        for &quantity in quantities {
            quantity.check(&self.lattice)?;
            if !self.quantities.contains(&quantity) {
                self.quantities.push(quantity);
            }
        }
        Ok(self)
    }

    /// The lattice.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// The kernel in use; never [`Kernel::Auto`].
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// The memory that one [`Field`] takes.
    pub fn field_bytes(&self) -> u64 {
        match self.vectorised {
            Some(_) => 8 * self.lattice.plaquettes() as u64,
            None => 16 * self.lattice.links() as u64,
        }
    }

    /// The configuration whose link from the site `x` along `mu` has the angle `angle(x, mu)`.
    pub fn field_from_angles(&self, mut angle: impl FnMut(&[usize], usize) -> f64) -> Field {
        let (lattice, dimensions) = (&self.lattice, self.lattice.dimensions());
        let link = |index: usize| {
            let x = lattice.coordinates(index / dimensions);
            Complex64::cis(angle(&x[..dimensions], index % dimensions))
        };
        Links((0..lattice.links()).map(link).collect()).into()
    }

    /// The angle of the link from the site `x`, taken periodically, along `mu`.
    /// `None` if `x` or `mu` does not suit the lattice's dimensions.
    ///
    /// A SIMD kernel keeps only what is gauge invariant, so after its sweeps the links are in an
    /// axial gauge.
    pub fn angle(&self, field: &Field, x: &[usize], mu: usize) -> Option<f64> {
        let (dimensions, geometry) = (self.lattice.dimensions(), self.geometry());
        (x.len() == dimensions && mu < dimensions)
            .then(|| field.kept_links(geometry).get(geometry, self.lattice.site(x), mu).arg())
    }

    fn geometry(&self) -> &Geometry {
        self.geometry.get_or_init(|| Geometry::new(&self.lattice))
    }

    /// The sum of the plaquettes of each plane.
    fn plane_sums(&self, field: &Field) -> Vec<Complex64> {
        if let Some((sweeper, plaquettes)) = self.vectorised.as_ref().zip(field.plaquettes()) {
            return sweeper.plane_sums(plaquettes, self.lattice.planes());
        }
        let geometry = self.geometry();
        let links = field.links(geometry);
        let sum = |(mu, nu)| {
            (0..self.lattice.sites()).map(|x| links.plaquette(geometry, x, mu, nu)).sum()
        };
        self.lattice.planes().map(sum).collect()
    }
}

impl Model for U1 {
    type State = Field;

    fn start(&self, start: Start, random: &mut Random) -> Field {
        match start {
            Start::Cold => Links(vec![Complex64::ONE; self.lattice.links()]).into(),
            Start::Hot => self.field_from_angles(|_, _| random.random_range(-PI..PI)),
        }
    }

    /// The interfaces lie across the longest axis, where they are smallest.
    fn mixed_start(&self, random: &mut Random) -> Option<Field> {
        let (axis, &extent) = self.lattice.extents().iter().enumerate().max_by_key(|&(_, n)| n)?;
        let is_hot = |x: &[usize]| 2 * x[axis] < extent;
        Some(
            self.field_from_angles(
                |x, _| if is_hot(x) { random.random_range(-PI..PI) } else { 0.0 },
            ),
        )
    }

    fn energy(&self, field: &Field) -> f64 {
        self.plane_sums(field).iter().map(|sum| sum.re).sum()
    }

    fn sweep(&self, field: &mut Field, walk: &mut Walk) {
        let geometry = self.geometry();
        match &self.vectorised {
            Some(sweeper) => sweeper.sweep(field.plaquettes_mut(geometry), walk),
            None => scalar::sweep(&mut field.links_mut(geometry).0, geometry, self.update, walk),
        }
    }

    fn relax(&self, field: &mut Field, energy: f64) -> Option<Force> {
        self.relax_repeatedly(field, energy, 1)
    }

    fn relax_repeatedly(&self, field: &mut Field, energy: f64, sweeps: usize) -> Option<Force> {
        let geometry = self.geometry();
        let gradient_squared = match &self.vectorised {
            _ if sweeps == 0 => return None,
            Some(sweeper) => sweeper.overrelax(field.plaquettes_mut(geometry), sweeps),
            None => {
                let links = &mut field.links_mut(geometry).0;
                (0..sweeps).map(|_| scalar::overrelax(links, geometry)).sum::<f64>() / sweeps as f64
            }
        };
        // Every plaquette has four links, and the second derivative of its cosine is minus itself.
        Some(Force { gradient_squared, laplacian: -4.0 * energy })
    }

    /// Offers the flux moves, and now and then rids the plaquettes of their rounding errors.
    fn refresh(&self, field: &mut Field, walk: &mut Walk) {
        let (lattice, geometry) = (&self.lattice, self.geometry());
        if field.plaquettes().is_some_and(simd::Plaquettes::are_worn) {
            let mut rebuilt: Field = field.links(geometry).into_owned().into();
            rebuilt.plaquettes_mut(geometry);
            if walk.admit(self.energy(&rebuilt) - self.energy(field)) {
                *field = rebuilt;
            }
        }
        let sums = self.plane_sums(field);
        flux::hop(lattice, &sums, walk, |mu, nu, angle| match &self.vectorised {
            Some(sweeper) => sweeper.turn_plane(field.plaquettes_mut(geometry), mu, nu, angle),
            None => flux::turn_plane(field.links_mut(geometry), geometry, mu, nu, angle),
        });
    }

    fn recognises(&self, field: &Field) -> bool {
        field.is_of(&self.lattice)
    }

    fn observables(&self) -> Vec<Observable> {
        self.quantities.iter().map(|quantity| quantity.describe(&self.lattice)).collect()
    }

    fn measure(&self, field: &Field) -> Vec<f64> {
        let (geometry, links) = (self.geometry(), field.links(self.geometry()));
        self.quantities.iter().map(|quantity| quantity.measure(&links, geometry)).collect()
    }
}
