//! Turns faces so that neighbours agree on which side is outside.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;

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
        let mut groups = [Vec::new(), Vec::new()];
        let mut queue = BinaryHeap::from([Visit { length: 0.0, face: start, flipped: false }]);
        while let Some(Visit { face, flipped, .. }) = queue.pop() {
            if std::mem::replace(&mut seen[face.index()], true) {
                continue;
            }
            groups[usize::from(flipped)].push(face);
            queue.extend(touching[face.index()].iter().map(|&(face, joint)| Visit {
                length: edges[joint.edge.index()].length,
                face,
                flipped: flipped ^ disagrees(joint),
            }));
        }
        wrong.append(&mut groups[usize::from(groups[1].len() <= groups[0].len())]);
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

/// Turns each closed shell by the sign of its volume: the largest outwards, and the voids inwards.
pub(super) fn face_outwards(faces: &mut [Face], joints: &mut [Joint]) {
    let shells = shell_labels(faces.len(), joints);
    let mut volumes = vec![0.0; faces.len()];
    for (face, &shell) in faces.iter().zip(&shells) {
        let centre = faces[shell].centroid;
        let flux: f64 = face.samples().iter().map(|s| (s.point - centre).dot(s.normal) * s.weight).sum();
        let weight: f64 = face.samples().iter().map(|sample| sample.weight).sum();
        volumes[shell] += flux / weight.max(1e-300) * face.area;
    }
    let largest = volumes.iter().fold(0.0, |most: f64, volume| most.max(volume.abs()));
    flip(faces, joints, |face| {
        let volume = volumes[shells[face.index()]];
        (volume < 0.0) == (volume.abs() == largest)
    });
}

/// For each face, the place of one face of its connected shell.
pub(super) fn shell_labels(faces: usize, joints: &[Joint]) -> Vec<usize> {
    let mut sets = UnionFind::new(faces);
    for joint in joints {
        sets.union(joint.sides[0].face.index(), joint.sides[1].face.index());
    }
    sets.into_labeling()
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
