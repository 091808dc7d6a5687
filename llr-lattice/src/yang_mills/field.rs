use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::Group;
use crate::Lattice;
use crate::simd::{PackedLinks, Packing};

/// One configuration. Any [`YangMills`](crate::YangMills) model of its group and lattice can use it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct GaugeField(Storage);

/// A kernel converts the field to the form that it needs. Stored in checkpoints: a change needs a
/// new checkpoint version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Storage {
    /// By site, direction, row and column.
    Matrices(Vec<Complex64>),
    Packed(PackedLinks),
}

/// Gives the entries of the link from a site along an axis.
pub(super) type Source<'a> = &'a mut dyn FnMut(usize, usize, &mut [Complex64]);

impl GaugeField {
    /// The links of `source`, packed for a SIMD kernel or else as the reference keeps them.
    pub(super) fn new(
        group: Group,
        lattice: &Lattice,
        packing: Option<&Packing>,
        source: Source,
    ) -> Self {
        let (dimensions, entries) = (lattice.dimensions(), group.colours().pow(2));
        let Some(packing) = packing else {
            let mut links = vec![Complex64::ZERO; lattice.links() * entries];
            for (index, link) in links.chunks_exact_mut(entries).enumerate() {
                source(index / dimensions, index % dimensions, link);
            }
            return Self(Storage::Matrices(links));
        };
        let (mut packed, link) = (packing.empty(), &mut vec![Complex64::ZERO; entries]);
        for index in 0..lattice.links() {
            let (site, mu) = (index / dimensions, index % dimensions);
            source(site, mu, link);
            packing.write(&mut packed, lattice.coordinates(site), mu, link);
        }
        Self(Storage::Packed(packed))
    }

    /// The same links in another form, rid of their rounding errors.
    pub(super) fn rebuilt(
        &self,
        group: Group,
        lattice: &Lattice,
        packing: Option<&Packing>,
    ) -> Self {
        let reader = self.reader(group, lattice);
        Self::new(group, lattice, packing, &mut |site, mu, link| {
            reader.read(site, mu, link);
            group.reunitarise(link);
        })
    }

    pub(super) fn reader<'a>(&'a self, group: Group, lattice: &'a Lattice) -> Reader<'a> {
        let form = match &self.0 {
            Storage::Matrices(links) => Form::Matrices(links),
            Storage::Packed(links) => {
                let packing = Packing::of(links, group, lattice);
                Form::Packed(links, packing.expect("the field has another group or lattice"))
            }
        };
        Reader { group, lattice, form }
    }

    pub(super) fn is_of(&self, group: Group, lattice: &Lattice) -> bool {
        match &self.0 {
            Storage::Matrices(links) => links.len() == lattice.links() * group.colours().pow(2),
            Storage::Packed(links) => Packing::of(links, group, lattice).is_some(),
        }
    }

    /// The links, if they are packed in this way.
    pub(super) fn packed(&self, packing: &Packing) -> Option<&PackedLinks> {
        match &self.0 {
            Storage::Packed(links) if packing.fits(links) => Some(links),
            _ => None,
        }
    }

    pub(super) fn packed_mut(&mut self, lattice: &Lattice, packing: &Packing) -> &mut PackedLinks {
        if self.packed(packing).is_none() {
            *self = self.rebuilt(packing.group, lattice, Some(packing));
        }
        let Storage::Packed(links) = &mut self.0 else { unreachable!("it was converted") };
        links
    }

    pub(super) fn matrices_mut(&mut self, group: Group, lattice: &Lattice) -> &mut [Complex64] {
        if !matches!(self.0, Storage::Matrices(_)) {
            *self = self.rebuilt(group, lattice, None);
        }
        let Storage::Matrices(links) = &mut self.0 else { unreachable!("it was converted") };
        links
    }
}

/// Reads single links, in whichever form they are.
pub(super) struct Reader<'a> {
    pub group: Group,
    lattice: &'a Lattice,
    form: Form<'a>,
}

enum Form<'a> {
    Matrices(&'a [Complex64]),
    Packed(&'a PackedLinks, Packing),
}

impl Reader<'_> {
    pub fn read(&self, site: usize, mu: usize, link: &mut [Complex64]) {
        match &self.form {
            Form::Matrices(links) => {
                let first = (site * self.lattice.dimensions() + mu) * link.len();
                link.copy_from_slice(&links[first..][..link.len()]);
            }
            Form::Packed(links, packing) => {
                packing.read(links, self.lattice.coordinates(site), mu, link);
            }
        }
    }
}
