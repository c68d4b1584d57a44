//! Reads the semantic product and manufacturing information (PMI) of an AP242 file.
//!
//! Most of it is tied together by entities that point at both ends, so one pass indexes those. Each
//! item is then read by itself, and one that is damaged costs only a warning.

mod datums;
mod dimensions;
mod fits;
mod index;
mod items;
mod measures;
mod tolerances;

use rustc_hash::FxHashSet;

pub use items::{Control, Datum, DatumTarget, Dimension, Pmi, Purpose, Tolerance, Zone};

use super::{Document, Entity, EntityId, Fault};
use index::Index;

/// How much PMI a file has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Annotation {
    None,
    /// Only lines and text, which a person can read and a program cannot.
    Drawn,
    Semantic,
}

impl Annotation {
    pub fn of(document: &Document) -> Self {
        let mut found = Self::None;
        for kind in document.entities().flat_map(|entity| entity.kinds()) {
            if kind.ends_with(b"_TOLERANCE") || kind == b"DATUM" || kind == b"SHAPE_DIMENSION_REPRESENTATION"
            {
                return Self::Semantic;
            }
            if kind == b"ANNOTATION_PLANE" || kind == b"DRAUGHTING_CALLOUT" {
                found = Self::Drawn;
            }
        }
        found
    }
}

impl Pmi {
    /// That of a whole file.
    pub(crate) fn read(document: &Document, warnings: &mut Vec<String>) -> Self {
        let index = Index::of(document);
        let mut datums = each(&index.datums, "datum", warnings, |entity, _| datums::read(&index, entity));
        datums.sort_by(|a, b| (&a.label, &a.faces).cmp(&(&b.label, &b.faces)));
        let dimensions = each(&index.dimensions, "dimension", warnings, |entity, notes| {
            dimensions::read(&index, entity, notes)
        });
        let tolerances =
            each(&index.tolerances, "tolerance", warnings, |entity, _| tolerances::read(&index, entity));
        Self { datums, dimensions, tolerances }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.datums.is_empty() && self.dimensions.is_empty() && self.tolerances.is_empty()
    }

    /// Each item's faces, with the product that it belongs to.
    fn places(&self) -> impl Iterator<Item = (&[EntityId], Option<EntityId>)> {
        (self.datums.iter().map(|item| (&item.faces[..], item.owner)))
            .chain(self.dimensions.iter().map(|item| (&item.faces[..], item.owner)))
            .chain(self.tolerances.iter().map(|item| (&item.faces[..], item.owner)))
    }

    /// The share of each of some bodies, which are given by their faces. An item goes to each body that
    /// has one of its faces. One with no such face follows the others of its product, or else goes to
    /// the first body.
    pub(crate) fn among(&self, bodies: &[FxHashSet<EntityId>]) -> Vec<Self> {
        let has = |body: usize, faces: &[EntityId]| faces.iter().any(|face| bodies[body].contains(face));
        let holders =
            |faces: &[EntityId]| (0..bodies.len()).filter(|&body| has(body, faces)).collect::<Vec<_>>();
        let homes: Vec<_> =
            self.places().filter_map(|(faces, owner)| Some((owner, *holders(faces).first()?))).collect();
        let takers = |faces: &[EntityId], owner: Option<EntityId>| match holders(faces) {
            none if none.is_empty() => {
                vec![homes.iter().find(|home| home.0 == owner).map_or(0, |home| home.1)]
            }
            some => some,
        };
        let mut shares = vec![Self::default(); bodies.len()];
        for item in &self.datums {
            takers(&item.faces, item.owner)
                .into_iter()
                .for_each(|body| shares[body].datums.push(item.clone()));
        }
        for item in &self.dimensions {
            takers(&item.faces, item.owner)
                .into_iter()
                .for_each(|body| shares[body].dimensions.push(item.clone()));
        }
        for item in &self.tolerances {
            takers(&item.faces, item.owner)
                .into_iter()
                .for_each(|body| shares[body].tolerances.push(item.clone()));
        }
        shares
    }
}

/// The items that can be read. `read` may add warnings of its own.
fn each<'a, T>(
    entities: &[Entity<'a>],
    noun: &str,
    warnings: &mut Vec<String>,
    read: impl Fn(Entity<'a>, &mut Vec<String>) -> Result<T, Fault>,
) -> Vec<T> {
    let item = |&entity: &Entity<'a>| {
        let left_out = |fault| format!("the {noun} {} is left out: {fault}", entity.id());
        read(entity, warnings).map_err(|fault| warnings.push(left_out(fault))).ok()
    };
    entities.iter().filter_map(item).collect()
}
