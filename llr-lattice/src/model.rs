use std::f64::consts::PI;
use std::sync::OnceLock;

use llr_core::{Force, Model, Observable, Random, Start, Walk};
use num_complex::Complex64;
use rand::RngExt;

use crate::field::Storage;
use crate::geometry::Geometry;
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
        self.lattice.links() as u64 * if self.vectorised.is_some() { 8 } else { 16 }
    }

    /// The configuration whose link from the site `x` along `mu` has the angle `angle(x, mu)`.
    pub fn field_from_angles(&self, mut angle: impl FnMut(&[usize], usize) -> f64) -> Field {
        let (lattice, geometry) = (&self.lattice, self.geometry());
        let mut field = self.ordered_field();
        for site in 0..lattice.sites() {
            let x = &lattice.coordinates(site)[..lattice.dimensions()];
            for mu in 0..lattice.dimensions() {
                field.set_link(geometry, site, mu, Complex64::cis(angle(x, mu)));
            }
        }
        field
    }

    /// The angle of the link from the site `x`, taken periodically, along `mu`.
    /// `None` if `x` or `mu` does not suit the lattice's dimensions.
    pub fn angle(&self, field: &Field, x: &[usize], mu: usize) -> Option<f64> {
        let dimensions = self.lattice.dimensions();
        (x.len() == dimensions && mu < dimensions)
            .then(|| field.link(self.geometry(), self.lattice.site(x), mu).arg())
    }

    fn geometry(&self) -> &Geometry {
        self.geometry.get_or_init(|| Geometry::new(&self.lattice))
    }

    fn ordered_field(&self) -> Field {
        Field(match self.vectorised {
            Some(_) => {
                Storage::Packed(vec![simd::Site::ORDERED; self.lattice.sites() / simd::LANES])
            }
            None => Storage::Scalar(vec![Complex64::ONE; self.lattice.links()]),
        })
    }

    fn sweeper(&self) -> &simd::Sweeper {
        self.vectorised.as_ref().expect("a packed field comes from a model with a SIMD kernel")
    }

    /// The sum of the plaquettes of each plane.
    fn plane_sums(&self, field: &Field) -> Vec<Complex64> {
        if let Storage::Packed(sites) = &field.0 {
            return self.sweeper().plane_sums(sites).to_vec();
        }
        let geometry = self.geometry();
        let sum = |(mu, nu)| {
            (0..self.lattice.sites()).map(|x| field.plaquette(geometry, x, mu, nu)).sum()
        };
        self.lattice.planes().map(sum).collect()
    }
}

impl Model for U1 {
    type State = Field;

    fn start(&self, start: Start, random: &mut Random) -> Field {
        match start {
            Start::Cold => self.ordered_field(),
            Start::Hot => self.field_from_angles(|_, _| random.random_range(-PI..PI)),
        }
    }

    fn energy(&self, field: &Field) -> f64 {
        self.plane_sums(field).iter().map(|sum| sum.re).sum()
    }

    fn sweep(&self, field: &mut Field, walk: &mut Walk) {
        match &mut field.0 {
            Storage::Scalar(links) => scalar::sweep(links, self.geometry(), self.update, walk),
            Storage::Packed(sites) => self.sweeper().sweep(sites, walk),
        }
    }

    fn relax(&self, field: &mut Field, energy: f64) -> Option<Force> {
        let gradient_squared = match &mut field.0 {
            Storage::Scalar(links) => scalar::overrelax(links, self.geometry()),
            Storage::Packed(sites) => self.sweeper().overrelax(sites),
        };
        // Every plaquette has four links, and the second derivative of its cosine is minus itself.
        Some(Force { gradient_squared, laplacian: -4.0 * energy })
    }

    /// Offers the flux moves. Links need no upkeep: every accepted thermal move renormalises one.
    fn refresh(&self, field: &mut Field, walk: &mut Walk) {
        let sums = self.plane_sums(field);
        flux::hop(field, self.geometry(), &sums, walk);
    }

    fn observables(&self) -> Vec<Observable> {
        self.quantities.iter().map(|quantity| quantity.describe(&self.lattice)).collect()
    }

    fn measure(&self, field: &Field) -> Vec<f64> {
        self.quantities.iter().map(|quantity| quantity.measure(field, self.geometry())).collect()
    }
}
