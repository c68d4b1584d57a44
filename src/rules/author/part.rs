//! A part that an author points at, and the faces that they name in it.

use std::path::Path;

use crate::brep::{Body, read_bodies};
use crate::graph::{Aag, PatchId};
use crate::model::inputs::Inputs;
use crate::rules::RuleSet;
use crate::rules::run::search::Search;
use crate::rules::text::diagnostic::RuleError;
use crate::step::{self, Document, EntityId, Fault};

pub(super) struct Part {
    pub name: String,
    pub bodies: Vec<Body>,
}

impl Part {
    pub fn open(path: &Path) -> Result<Self, RuleError> {
        Self::read(&path.display().to_string(), step::load(path))
    }

    pub fn read(name: &str, bytes: Result<Vec<u8>, Fault>) -> Result<Self, RuleError> {
        let read = bytes.and_then(|bytes| read_bodies(&Document::parse(bytes)?));
        let (mut bodies, _) = read.map_err(|fault| RuleError::in_file(name, fault.to_string()))?;
        bodies.retain(|body| body.solid);
        Ok(Self { name: name.into(), bodies })
    }

    /// The place of the body that has all these faces.
    pub fn body_with(&self, faces: &[EntityId]) -> Result<usize, RuleError> {
        let holder = |id: &EntityId| {
            self.bodies.iter().position(|body| body.faces.iter().any(|face| face.id == *id)).ok_or_else(|| {
                RuleError::in_file(&self.name, format!("{id} is no face of a solid in this part"))
                    .advise("the page (`-o part.html`) shows the number of each face that you pick, and copies them")
            })
        };
        let places = faces.iter().map(holder).collect::<Result<Vec<_>, _>>()?;
        match places.first() {
            Some(&first) if places.iter().all(|&place| place == first) => Ok(first),
            Some(_) => Err(RuleError::in_file(&self.name, "the faces are of different bodies")
                .advise("a feature lies in one")),
            None => Err(RuleError::in_file(&self.name, "no faces are named")),
        }
    }
}

/// The patches that hold some faces, in order.
pub(super) fn patches(graph: &Aag<'_>, faces: &[EntityId]) -> Vec<PatchId> {
    graph.patch_ids().filter(|&patch| graph.faces_of(patch).any(|face| faces.contains(&face.id))).collect()
}

/// The patch of each face, in the order of the faces.
pub(super) fn picked_patches(graph: &Aag<'_>, faces: &[EntityId]) -> impl Iterator<Item = PatchId> {
    faces.iter().flat_map(|&face| patches(graph, &[face]))
}

/// Whether one of two sets lies within the other.
pub(super) fn nested<T: PartialEq>(a: &[T], b: &[T]) -> bool {
    a.iter().all(|item| b.contains(item)) || b.iter().all(|item| a.contains(item))
}

impl RuleSet {
    /// Gives `work` a search of a body that has not begun, with the network if the rules or
    /// `work` ask it.
    pub(super) fn searching<'r, T>(
        &'r self,
        graph: &Aag<'_>,
        asks_network: bool,
        work: impl FnOnce(Search<'_, 'r>) -> T,
    ) -> T {
        let model = self.model.as_ref().filter(|_| asks_network || self.asks_network || self.takes_advice());
        let reading = model.map(|model| model.read(&Inputs::of(graph, model.preset().needs())));
        let prediction = model.zip(reading.as_ref()).map(|(model, reading)| self.prediction(model, reading));
        work(Search::new(self, graph, prediction.as_ref()))
    }
}
