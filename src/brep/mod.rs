//! Bodies, faces and edges with exact geometry, in millimetres.

mod area_check;
mod cells;
mod closure;
mod curve;
mod edge;
mod face;
mod freeform;
mod mesh;
mod moved;
mod orient;
mod ray;
mod read;
mod recover;
mod spacing;
mod spline;
mod stitch;
mod surface;
mod tolerance;
mod trim;
mod tube;

use glam::DAffine3;

pub(crate) use curve::CurveKind;
pub(crate) use edge::Edge;
pub(crate) use face::{Face, Sample};
pub(crate) use mesh::FaceMesh;
pub(crate) use read::{Reading, read_bodies};
pub(crate) use surface::Surface;
pub use surface::SurfaceKind;
pub(crate) use tolerance::Tolerance;

use crate::math::{Aabb, index_type};
use crate::step::EntityId;

index_type!(
    /// A face's place in its body.
    FaceId
);
index_type!(
    /// An edge's place in its body.
    EdgeId
);

/// One solid, in its own coordinates.
pub(crate) struct Body {
    pub id: EntityId,
    pub name: String,
    pub part_number: String,
    pub placements: Vec<DAffine3>,
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    pub joints: Vec<Joint>,
    /// Faces of the file that could not be understood.
    pub unread: Vec<EntityId>,
    /// False for loose surfaces, which have no inside.
    pub solid: bool,
    pub bounds: Aabb,
    pub tolerance: Tolerance,
}

impl Body {
    pub fn face(&self, id: FaceId) -> &Face {
        &self.faces[id.index()]
    }

    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id.index()]
    }

    pub fn face_ids(&self) -> impl Iterator<Item = FaceId> + use<> {
        (0..self.faces.len()).map(FaceId::new)
    }
}

/// An edge as one face's boundary runs along it, with the face on the left seen from outside.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coedge {
    pub edge: EdgeId,
    pub forward: bool,
}

/// One closed piece of a face's boundary.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub coedges: Vec<Coedge>,
    /// False for the rim of a hole or island inside the face.
    pub outer: bool,
}

impl Loop {
    fn reverse(&mut self) {
        self.coedges.reverse();
        self.coedges.iter_mut().for_each(|coedge| coedge.forward ^= true);
    }
}

/// Two faces that meet along an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub edge: EdgeId,
    pub sides: [JointSide; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct JointSide {
    pub face: FaceId,
    /// Whether the face's boundary runs the way of the joint's edge.
    pub forward: bool,
    pub outer: bool,
}
