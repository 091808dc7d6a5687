use std::borrow::Cow;
use std::sync::OnceLock;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::Lattice;
use crate::geometry::Geometry;
use crate::links::Links;
use crate::simd::{Block, Plaquettes};

/// One gauge configuration. Any [`U1`](crate::U1) model of its lattice can use it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Field {
    storage: Storage,
    /// Rebuilt for a user who asks for one link after another, and kept until the next change.
    #[serde(skip)]
    rebuilt: OnceLock<Links>,
}

/// A kernel converts the field to the form that it needs. Stored in checkpoints: a change needs a
/// new checkpoint version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Storage {
    Links(Links),
    /// Only in checkpoints of version 1. By site of a block that is halved along every axis, and by
    /// direction: the real and the imaginary part in each block. Bit `mu` of a block is its half.
    HalvedLinks(Vec<[[[f32; 16]; 2]; 4]>),
    Plaquettes(Plaquettes),
}

impl Field {
    pub(crate) fn is_of(&self, lattice: &Lattice) -> bool {
        let block = Block::of(lattice);
        match &self.storage {
            Storage::Links(links) => links.0.len() == lattice.links(),
            Storage::HalvedLinks(sites) => {
                block.is_some_and(|block| (block.lanes, block.sites()) == (16, sites.len()))
            }
            Storage::Plaquettes(stored) => block.is_some_and(|block| stored.fill(&block)),
        }
    }

    pub(crate) fn plaquettes(&self) -> Option<&Plaquettes> {
        if let Storage::Plaquettes(plaquettes) = &self.storage { Some(plaquettes) } else { None }
    }

    pub(crate) fn links(&self, geometry: &Geometry) -> Cow<'_, Links> {
        match &self.storage {
            Storage::Links(links) => Cow::Borrowed(links),
            Storage::HalvedLinks(sites) => Cow::Owned(join_halves(sites, geometry)),
            Storage::Plaquettes(stored) => Cow::Owned(Links::from_plaquettes(stored, geometry)),
        }
    }

    /// Like [`links`](Self::links), but only the first call after a change takes time.
    pub(crate) fn kept_links(&self, geometry: &Geometry) -> &Links {
        match &self.storage {
            Storage::Links(links) => links,
            _ => self.rebuilt.get_or_init(|| self.links(geometry).into_owned()),
        }
    }

    pub(crate) fn links_mut(&mut self, geometry: &Geometry) -> &mut Links {
        if !matches!(self.storage, Storage::Links(_)) {
            *self = self.links(geometry).into_owned().into();
        }
        let Storage::Links(links) = &mut self.storage else { unreachable!("it was converted") };
        links
    }

    pub(crate) fn plaquettes_mut(&mut self, geometry: &Geometry) -> &mut Plaquettes {
        if self.plaquettes().is_none() {
            self.storage = Storage::Plaquettes(self.links(geometry).to_plaquettes(geometry));
        }
        self.rebuilt.take();
        let Storage::Plaquettes(stored) = &mut self.storage else {
            unreachable!("it was converted")
        };
        stored
    }
}

impl From<Links> for Field {
    fn from(links: Links) -> Self {
        Self { storage: Storage::Links(links), rebuilt: OnceLock::new() }
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.storage == other.storage
    }
}

fn join_halves(sites: &[[[[f32; 16]; 2]; 4]], geometry: &Geometry) -> Links {
    let lattice = &geometry.lattice;
    let of_site = |site: usize| {
        let x = lattice.coordinates(site);
        let (index, lane) = (0..4).rev().fold((0, 0), |(index, lane), mu| {
            let half = lattice.extents()[mu] / 2;
            (index * half + x[mu] % half, 2 * lane + x[mu] / half)
        });
        sites[index].each_ref().map(|[re, im]| Complex64::new(re[lane].into(), im[lane].into()))
    };
    Links((0..lattice.sites()).flat_map(of_site).collect())
}
