//! The attributed adjacency graph of a body, its patches, and a spatial index over them.

mod clearance;
mod crease;
mod gap;
mod index;
mod patch;
mod relations;
#[cfg(test)]
pub(crate) mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DVec2, DVec3};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

pub(crate) use crease::{Convexity, Crease};
pub(crate) use gap::{Filling, Gap};
pub(crate) use patch::{Patch, PatchId, place_key};

use crate::brep::{Body, Face, FaceId, JointSide, SurfaceKind};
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

pub(crate) struct Aag<'a> {
    pub body: &'a Body,
    pub faces: FaceGraph,
    patches: Vec<Patch>,
    patch_of: Vec<PatchId>,
    index: SpatialIndex,
    gaps: RefCell<FxHashMap<[PatchId; 2], Option<Rc<Gap>>>>,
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
        for &joint in body.joints.iter().filter(|joint| body.edge(joint.edge).length > 0.0) {
            let [a, b] = joint.sides.map(|side| node(side.face));
            faces.add_edge(a, b, Crease::of(body, joint));
        }
        let (patches, patch_of) = patch::group(body, &faces);
        Self { body, faces, index: SpatialIndex::new(body), patches, patch_of, gaps: RefCell::default() }
    }

    pub fn patch(&self, id: PatchId) -> &Patch {
        &self.patches[id.index()]
    }

    pub fn patch_ids(&self) -> impl Iterator<Item = PatchId> + use<> {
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
    pub fn borders(&self, id: PatchId) -> impl Iterator<Item = Border<'_>> {
        let of_face = move |&face: &FaceId| {
            self.faces.edges(node(face)).map(move |arc| {
                let [a, b] = arc.weight().joint.sides;
                let beyond = self.patch_of(FaceId::new(arc.target().index()));
                Border { crease: arc.weight(), own: if a.face == face { a } else { b }, beyond }
            })
        };
        self.patch(id).faces.iter().flat_map(of_face).filter(move |border| border.beyond != id)
    }

    /// The edges between two patches, found from the one that has fewer.
    pub fn creases_between(&self, a: PatchId, b: PatchId) -> impl Iterator<Item = &Crease> {
        let (few, many) = if self.patch(a).degree <= self.patch(b).degree { (a, b) } else { (b, a) };
        self.borders(few).filter(move |border| border.beyond == many).map(|border| border.crease)
    }
}

fn node(face: FaceId) -> NodeIndex {
    NodeIndex::new(face.index())
}
