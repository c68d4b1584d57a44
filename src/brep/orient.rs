//! Turns faces so that neighbours agree on which side is outside.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};
use petgraph::unionfind::UnionFind;

use super::{Edge, Face, FaceId, Joint, Surface};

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

/// A curved face's share of a volume comes from samples, and may be off by this share.
const SAMPLING_ERROR: f64 = 0.05;

/// Thrice the volume of the cone from `centre` to a face, and how far that may be off.
fn flux(face: &Face, centre: DVec3) -> DVec2 {
    if let Surface::Plane(frame) = &face.surface {
        return DVec2::new((face.centroid - centre).dot(frame.z) * face.sense() * face.area, 0.0);
    }
    let terms = face.samples().iter().map(|s| ((s.point - centre).dot(s.normal) * s.weight, s.weight));
    let sums: DVec3 = terms.map(|(own, weight)| DVec3::new(own, SAMPLING_ERROR * own.abs(), weight)).sum();
    sums.truncate() * face.area / sums.z.max(1e-300)
}

/// Whether a closed shell has a volume that is surely negative, if its second group of faces is turned.
/// It is `None` if the volume is too small to tell.
fn is_inside_out(faces: &[Face], groups: &[Vec<FaceId>; 2]) -> Option<bool> {
    let centre = faces[groups[0].first()?.index()].centroid;
    let [kept, turned] =
        groups.each_ref().map(|group| group.iter().map(|id| flux(&faces[id.index()], centre)).sum::<DVec2>());
    let volume = kept.x - turned.x;
    (volume.abs() > kept.y + turned.y + 1e-9).then_some(volume < 0.0)
}

/// Makes each connected shell agree with itself, and returns the faces that were inside out. The volume
/// of a solid with one closed shell says which faces those are. In any other body they are the fewer.
pub(super) fn make_consistent(
    faces: &mut [Face],
    edges: &[Edge],
    joints: &mut [Joint],
    fit: f64,
    is_closed: bool,
) -> Vec<FaceId> {
    let all = || [(0..faces.len()).map(FaceId::new).collect(), Vec::new()];
    if !(joints.iter().any(disagrees) || is_closed && is_inside_out(faces, &all()) == Some(true)) {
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
        let is_whole_body = is_closed && groups[0].len() + groups[1].len() == faces.len();
        let first_is_wrong = is_whole_body.then(|| is_inside_out(faces, &groups)).flatten();
        wrong.append(&mut groups[usize::from(!first_is_wrong.unwrap_or(groups[1].len() > groups[0].len()))]);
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
        volumes[shell] += flux(face, faces[shell].centroid).x;
    }
    let largest = volumes.iter().fold(0.0, |most: f64, volume| most.max(volume.abs()));
    flip(faces, joints, |face| {
        let volume = volumes[shells[face.index()]];
        (volume < 0.0) == (volume.abs() == largest)
    });
}

/// Whether faces that agree with each other have any room between them. Two copies of a sleeve close each
/// other's ends, and have none.
pub(super) fn has_volume(faces: &[Face], fit: f64) -> bool {
    let volume = faces.iter().map(|face| flux(face, faces[0].centroid).x).sum::<f64>() / 3.0;
    volume.abs() > fit * faces.iter().map(|face| face.area).sum::<f64>() / 2.0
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
