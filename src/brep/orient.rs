//! Turns faces so that neighbours agree on which side is outside.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Edge, Face, FaceId, Joint};

fn disagrees(joint: &Joint) -> bool {
    joint.sides[0].forward == joint.sides[1].forward
}

/// A face to visit, by the length of the edge that leads to it: long edges are surest.
struct Visit {
    length: f64,
    face: FaceId,
    flipped: bool,
}

impl Ord for Visit {
    fn cmp(&self, other: &Self) -> Ordering {
        self.length.total_cmp(&other.length)
    }
}

impl PartialOrd for Visit {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Visit {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Visit {}

/// Mends the fewest faces that make each connected shell agree with itself. Returns those that
/// were inside out.
pub(super) fn make_consistent(
    faces: &mut [Face],
    edges: &[Edge],
    joints: &mut [Joint],
    fit: f64,
) -> Vec<FaceId> {
    if !joints.iter().any(disagrees) {
        return Vec::new();
    }
    let mut touching: Vec<Vec<(FaceId, &Joint)>> = vec![Vec::new(); faces.len()];
    for joint in joints.iter() {
        let [a, b] = joint.sides.map(|side| side.face);
        touching[a.index()].push((b, joint));
        touching[b.index()].push((a, joint));
    }
    let (mut seen, mut wrong) = (vec![false; faces.len()], Vec::new());
    for start in (0..faces.len()).map(FaceId::new) {
        let mut camps = [Vec::new(), Vec::new()];
        let mut queue = BinaryHeap::from([Visit { length: 0.0, face: start, flipped: false }]);
        while let Some(Visit { face, flipped, .. }) = queue.pop() {
            if std::mem::replace(&mut seen[face.index()], true) {
                continue;
            }
            camps[usize::from(flipped)].push(face);
            queue.extend(touching[face.index()].iter().map(|&(face, joint)| Visit {
                length: edges[joint.edge.index()].length,
                face,
                flipped: flipped ^ disagrees(joint),
            }));
        }
        wrong.append(&mut camps[usize::from(camps[1].len() <= camps[0].len())]);
    }
    wrong.sort_unstable();
    flip(faces, joints, |face| wrong.binary_search(&face).is_ok());
    // On a ball or a ring, a loop that runs the wrong way encloses the rest of the surface instead.
    // Then the side was right, and the lesser region is the one meant.
    wrong.retain(|id| {
        let face = &mut faces[id.index()];
        let rest = Face::new(face.id, face.surface.clone(), !face.outward, face.loops.clone(), edges, fit);
        rest.ok().filter(|rest| rest.area < 0.99 * face.area).map(|rest| *face = rest).is_none()
    });
    wrong
}

/// Turns a closed body right side out, by the sign of its volume.
pub(super) fn face_outwards(faces: &mut [Face], joints: &mut [Joint]) {
    let centre = faces.iter().map(|face| face.centroid).sum::<glam::DVec3>() / faces.len() as f64;
    let flux = |face: &Face| {
        let (flux, weight) = face.samples().iter().fold((0.0, 1e-300), |(flux, weight), sample| {
            (flux + (sample.point - centre).dot(sample.normal) * sample.weight, weight + sample.weight)
        });
        flux / weight * face.area
    };
    if faces.iter().map(flux).sum::<f64>() < 0.0 {
        flip(faces, joints, |_| true);
    }
}

fn flip(faces: &mut [Face], joints: &mut [Joint], chosen: impl Fn(FaceId) -> bool) {
    for (index, face) in faces.iter_mut().enumerate() {
        if chosen(FaceId::new(index)) {
            face.flip();
        }
    }
    for side in joints.iter_mut().flat_map(|joint| &mut joint.sides) {
        side.forward ^= chosen(side.face);
    }
}
