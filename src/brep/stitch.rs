//! Finds which faces meet: by a shared edge where the file has one, else by geometry.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use smallvec::SmallVec;

use super::{Edge, EdgeId, Face, FaceId, Joint, JointSide};
use crate::math::Aabb;

/// One face's use of an edge that no other face shares.
pub(super) type Loose = (EdgeId, JointSide);

pub(super) struct Stitched {
    pub joints: Vec<Joint>,
    /// Edges that met nothing.
    pub open: Vec<Loose>,
    /// Faces that meet another only by geometry.
    pub mended: Vec<FaceId>,
}

pub(super) fn stitch(faces: &[Face], edges: &[Edge], fit: f64) -> Stitched {
    let mut uses: Vec<SmallVec<[JointSide; 2]>> = vec![SmallVec::new(); edges.len()];
    for (index, face) in faces.iter().enumerate() {
        for ring in &face.loops {
            for coedge in &ring.coedges {
                let side = JointSide { face: FaceId::new(index), forward: coedge.forward, outer: ring.outer };
                uses[coedge.edge.index()].push(side);
            }
        }
    }
    let (mut joints, mut loose) = (Vec::with_capacity(edges.len()), Vec::new());
    for (index, mut sides) in uses.into_iter().enumerate() {
        let edge = EdgeId::new(index);
        while let Some(side) = sides.pop() {
            // Where a solid touches itself, four faces share an edge; a pair runs opposite ways.
            let partner = sides.iter().rposition(|other| other.forward != side.forward);
            match partner.or(sides.len().checked_sub(1)).map(|at| sides.remove(at)) {
                Some(other) => joints.push(Joint { edge, sides: [other, side] }),
                None if edges[index].length > fit => loose.push((edge, side)),
                None => {}
            }
        }
    }
    let shared = joints.len();
    let open = join_loose(&loose, edges, 2.0 * fit, &mut joints);
    let pairs = joints[shared..].iter().map(|joint| joint.sides.map(|side| side.face));
    let mended = pairs.filter(|[a, b]| a != b).flatten().collect();
    joints.retain(|joint| joint.sides[0].face != joint.sides[1].face);
    Stitched { joints, open, mended }
}

/// Joins each loose edge to a loose one, no shorter, on which it lies. So one long edge may meet
/// several short ones, and closed edges need not start at one place.
fn join_loose(loose: &[Loose], edges: &[Edge], gap: f64, joints: &mut Vec<Joint>) -> Vec<Loose> {
    let edge_of = |index: usize| &edges[loose[index].0.index()];
    let boxes = (0..loose.len()).map(|index| {
        let bounds = Aabb::of(edge_of(index).points()).grown(gap + 0.01 * edge_of(index).length);
        GeomWithData::new(Rectangle::from_corners(bounds.min.to_array(), bounds.max.to_array()), index)
    });
    let tree = RTree::bulk_load(boxes.collect());
    let mut order: Vec<usize> = (0..loose.len()).collect();
    order.sort_by(|&a, &b| edge_of(a).length.total_cmp(&edge_of(b).length));
    let mut met = vec![0.0; loose.len()];
    for index in order {
        let edge = edge_of(index);
        let (middle, tangent) = edge.at(0.47);
        let near = tree.locate_in_envelope_intersecting(AABB::from_point(middle.to_array()));
        let free = |i: usize| met[i] < edge_of(i).length - edge.length / 2.0;
        let partner = (near.map(|entry| entry.data))
            .filter(|&other| other != index && free(index) && free(other))
            .map(|other| (other, edge_of(other).nearest(middle)))
            .filter(|(_, (at, direction))| at.distance(middle) <= gap && direction.dot(tangent).abs() > 0.9)
            .min_by(|a, b| a.1.0.distance(middle).total_cmp(&b.1.0.distance(middle)));
        if let Some((other, (_, direction))) = partner {
            let mut side = loose[other].1;
            side.forward ^= direction.dot(tangent) < 0.0;
            joints.push(Joint { edge: loose[index].0, sides: [loose[index].1, side] });
            met[index] += edge.length;
            met[other] += edge.length;
        }
    }
    (0..loose.len()).filter(|&i| met[i] < edge_of(i).length / 2.0).map(|i| loose[i]).collect()
}
