//! The attributed adjacency graph of a body, its patches, and a spatial index over them.

mod clearance;
mod crease;
mod easing;
mod extremes;
mod gap;
mod height;
mod hollow;
mod index;
mod joins;
mod nearest;
mod neck;
mod patch;
mod relations;
mod setups;
mod size;
mod stock;
#[cfg(test)]
pub(crate) mod tests;
mod thickness;

use std::sync::{Arc, Mutex, OnceLock};

use glam::{DVec2, DVec3};
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

pub(crate) use crease::{Convexity, Crease};
pub(crate) use gap::{Filling, Gap, Thickness};
pub(crate) use joins::Join;
pub(crate) use neck::Neck;
pub(crate) use patch::{Patch, PatchId, place_key};
pub(crate) use setups::{Role, Setup, Setups};
pub(crate) use size::Span;

use crate::brep::{Body, Face, FaceId, JointSide, SurfaceKind};
use crate::math::parallel;
use crate::step::EntityId;
use index::SpatialIndex;

/// What the graph knows of a face.
pub(crate) struct FaceAttributes {
    pub kind: SurfaceKind,
    pub area: f64,
    pub centroid: DVec3,
    pub loops: usize,
    /// The principal curvatures in the middle, the lesser first; positive is convex.
    pub curvatures: [f64; 2],
}

impl FaceAttributes {
    fn of(face: &Face) -> Self {
        Self {
            kind: face.surface.kind(),
            area: face.area,
            centroid: face.centroid,
            loops: face.loops.len(),
            curvatures: face.curvatures(DVec2::from(face.region.bounds.map(|range| range.at(0.5)))),
        }
    }
}

/// Faces are the nodes, in the body's order, and each edge between two faces is an arc.
pub(crate) type FaceGraph = UnGraph<FaceAttributes, Crease>;

/// For a patch and some floors.
type Heights = FxHashMap<(PatchId, Vec<PatchId>), Option<f64>>;

pub(crate) struct Aag<'a> {
    pub body: &'a Body,
    pub faces: FaceGraph,
    patches: Vec<Patch>,
    patch_of: Vec<PatchId>,
    index: SpatialIndex,
    /// Each patch's borders in a row, as rules ask for them all the time.
    borders: Vec<(EdgeIndex, JointSide, PatchId)>,
    gaps: Mutex<FxHashMap<[PatchId; 2], Option<Arc<Gap>>>>,
    necks: Mutex<FxHashMap<[PatchId; 2], Option<Neck>>>,
    heights: Mutex<Heights>,
    size: OnceLock<Option<[Span; 3]>>,
    bar: OnceLock<Option<stock::Bar>>,
    hollows: OnceLock<joins::Hollows>,
    machining: OnceLock<setups::Machining>,
    setups: OnceLock<Setups>,
}

/// One edge of a patch's boundary, seen from that patch.
pub(crate) struct Border<'a> {
    pub crease: &'a Crease,
    pub own: JointSide,
    pub beyond: PatchId,
}

impl<'a> Aag<'a> {
    pub fn new(body: &'a Body) -> Self {
        let mut faces = FaceGraph::with_capacity(body.faces.len(), body.joints.len());
        for face in &body.faces {
            faces.add_node(FaceAttributes::of(face));
        }
        let joints = body.joints.iter().filter(|joint| body.edge(joint.edge).length > 0.0);
        for crease in parallel::map(joints.collect(), |&joint| Crease::of(body, joint)) {
            let [a, b] = crease.joint.sides.map(|side| node(side.face));
            faces.add_edge(a, b, crease);
        }
        let (mut patches, patch_of) = patch::group(body, &faces);
        let mut borders = Vec::with_capacity(2 * faces.edge_count());
        for (index, patch) in patches.iter_mut().enumerate() {
            let first = borders.len();
            for (face, arc) in
                patch.faces.iter().flat_map(|&face| faces.edges(node(face)).map(move |arc| (face, arc)))
            {
                let ([a, b], beyond) = (arc.weight().joint.sides, patch_of[arc.target().index()]);
                borders.extend((beyond.index() != index).then_some((
                    arc.id(),
                    if a.face == face { a } else { b },
                    beyond,
                )));
            }
            patch.borders = first..borders.len();
        }
        Self {
            body,
            faces,
            index: SpatialIndex::new(body),
            patches,
            patch_of,
            borders,
            gaps: Mutex::default(),
            necks: Mutex::default(),
            heights: Mutex::default(),
            size: OnceLock::new(),
            bar: OnceLock::new(),
            hollows: OnceLock::new(),
            machining: OnceLock::new(),
            setups: OnceLock::new(),
        }
    }

    pub fn patch(&self, id: PatchId) -> &Patch {
        &self.patches[id.index()]
    }

    pub fn patch_ids(&self) -> impl ExactSizeIterator<Item = PatchId> + use<> {
        (0..self.patches.len()).map(PatchId::new)
    }

    pub fn patch_of(&self, face: FaceId) -> PatchId {
        self.patch_of[face.index()]
    }

    pub fn faces_of(&self, id: PatchId) -> impl Iterator<Item = &'a Face> + Clone {
        self.patch(id).faces.iter().map(|&face| self.body.face(face))
    }

    /// The largest face of a patch, which stands for its surface.
    pub fn lead(&self, id: PatchId) -> &'a Face {
        self.body.face(self.patch(id).faces[0])
    }

    pub fn attributes(&self, face: FaceId) -> &FaceAttributes {
        &self.faces[node(face)]
    }

    /// The edges that part a patch from others.
    pub fn borders(&self, id: PatchId) -> impl ExactSizeIterator<Item = Border<'_>> {
        self.borders[self.patch(id).borders.clone()].iter().map(|&(arc, own, beyond)| Border {
            crease: &self.faces[arc],
            own,
            beyond,
        })
    }

    /// The numbers of all faces of some patches, in order.
    pub fn entity_ids(&self, patches: impl IntoIterator<Item = PatchId>) -> Vec<EntityId> {
        let mut ids: Vec<EntityId> =
            patches.into_iter().flat_map(|patch| self.faces_of(patch)).map(|face| face.id).collect();
        ids.sort_unstable();
        ids
    }

    /// The edges between two patches, found from the one that has fewer.
    pub fn creases_between(&self, a: PatchId, b: PatchId) -> impl Iterator<Item = &Crease> {
        let (few, many) = if self.borders(a).len() <= self.borders(b).len() { (a, b) } else { (b, a) };
        self.borders(few).filter(move |border| border.beyond == many).map(|border| border.crease)
    }
}

fn node(face: FaceId) -> NodeIndex {
    NodeIndex::new(face.index())
}
