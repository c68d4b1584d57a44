//! Patches: sets of touching faces on one surface.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::OnceLock;

use glam::{DVec2, DVec3};
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::easing::Easing;
use super::{Aag, Convexity, FaceGraph, Join, node};
use crate::brep::{Body, Face, FaceId, Sample, Surface, SurfaceKind, Tolerance};
use crate::math::{Aabb, Axis, Frame, Interval, index_type, parallel, widest_gap};

index_type!(
    /// A patch's place in its graph. Patches are in order of position, not of entity number.
    PatchId
);

pub(crate) struct Patch {
    /// The largest first.
    pub faces: SmallVec<[FaceId; 2]>,
    pub kind: SurfaceKind,
    pub area: f64,
    pub centroid: DVec3,
    pub bounds: Aabb,
    /// The radius of the ball that would leave this surface, positive if it is convex.
    pub ball_radius: Option<f64>,
    pub(super) borders: Range<usize>,
    normal: Option<DVec3>,
    sweep: OnceLock<Option<f64>>,
    flanks: OnceLock<SmallVec<[PatchId; 4]>>,
    pub(super) easing: OnceLock<Option<Easing>>,
    pub(super) joins: OnceLock<Box<[Join]>>,
    pub(super) covered: OnceLock<Option<f64>>,
    pub(super) on_hull: OnceLock<bool>,
    /// What lies behind it, with the reach for which that was first asked.
    pub(super) backing: OnceLock<(f64, Vec<PatchId>)>,
    pub(super) soundings: OnceLock<Vec<(PatchId, f64)>>,
}

pub(super) fn group(body: &Body, graph: &FaceGraph) -> (Vec<Patch>, Vec<PatchId>) {
    let mut sets = UnionFind::new(body.faces.len());
    for crease in graph.edge_weights().filter(|crease| crease.convexity == Convexity::Smooth) {
        let [a, b] = crease.joint.sides.map(|side| side.face);
        if same_surface(body.face(a), body.face(b), &body.tolerance) {
            sets.union(a.index(), b.index());
        }
    }
    let mut members: Vec<SmallVec<[FaceId; 2]>> = vec![SmallVec::new(); body.faces.len()];
    for face in body.face_ids() {
        members[sets.find_mut(face.index())].push(face);
    }
    let filled = members.into_iter().filter(|faces| !faces.is_empty());
    let mut patches = parallel::map(filled.collect(), |faces| Patch::of(body, graph, faces));
    patches.sort_by_cached_key(|patch| place_key(patch.centroid, patch.area));
    let mut patch_of = vec![PatchId::new(0); body.faces.len()];
    for (index, patch) in patches.iter().enumerate() {
        patch.faces.iter().for_each(|face| patch_of[face.index()] = PatchId::new(index));
    }
    (patches, patch_of)
}

/// Keeps round numbers off the steps of the keys.
const OFFSET: f64 = 0.371;

/// Orders by position and then size, coarsely enough that rounding cannot swap equals.
pub(crate) fn place_key(point: DVec3, size: f64) -> [i64; 4] {
    point.extend(size).to_array().map(|value| (value * 100.0 + OFFSET).floor() as i64)
}

/// Likewise, by a size alone.
pub(super) fn size_key(size: f64) -> i64 {
    (size * 100.0 + OFFSET) as i64
}

impl Patch {
    fn of(body: &Body, graph: &FaceGraph, mut faces: SmallVec<[FaceId; 2]>) -> Self {
        faces.sort_by_key(|&id| {
            let [x, y, z, area] = place_key(body.face(id).centroid, body.face(id).area);
            [-area, x, y, z]
        });
        let attributes = || faces.iter().map(|&face| &graph[node(face)]);
        let area: f64 = attributes().map(|face| face.area).sum();
        let lead = body.face(faces[0]);
        let moment: DVec3 = attributes().map(|face| face.centroid * face.area).sum();
        let centroid = if area > 0.0 { moment / area } else { lead.centroid };
        Self {
            kind: graph[node(faces[0])].kind,
            area,
            centroid,
            bounds: faces.iter().map(|&face| body.face(face).bounds).fold(Aabb::EMPTY, Aabb::union),
            ball_radius: lead.ball_radius(),
            borders: 0..0,
            normal: mean_normal(body, &faces, centroid, area),
            sweep: OnceLock::new(),
            flanks: OnceLock::new(),
            easing: OnceLock::new(),
            joins: OnceLock::new(),
            covered: OnceLock::new(),
            on_hull: OnceLock::new(),
            backing: OnceLock::new(),
            soundings: OnceLock::new(),
            faces,
        }
    }
}

fn mean_normal(body: &Body, faces: &[FaceId], centroid: DVec3, area: f64) -> Option<DVec3> {
    if let lead @ Face { surface: Surface::Plane(_), .. } = body.face(faces[0]) {
        return Some(lead.normal(DVec2::ZERO));
    }
    // By Stokes' theorem the boundary alone gives the integral of the normal.
    let twice: DVec3 = (faces.iter().flat_map(|&face| body.face(face).coedges()))
        .map(|coedge| {
            let points = body.edge(coedge.edge).points().map(|point| point - centroid);
            let sum: DVec3 = points.clone().zip(points.skip(1)).map(|(a, b)| a.cross(b)).sum();
            if coedge.forward { sum } else { -sum }
        })
        .sum();
    (twice.length() > 0.1 * area).then(|| twice.normalize())
}

/// For faces that meet smoothly, so that little else need be compared.
fn same_surface(a: &Face, b: &Face, tolerance: &Tolerance) -> bool {
    let near = |x: f64, y: f64| (x - y).abs() <= tolerance.fit;
    let reach = a.bounds.diagonal().max(b.bounds.diagonal());
    let parallel =
        |p: &Frame, q: &Frame| p.z.cross(q.z).length() <= tolerance.angle.max(tolerance.size / reach);
    let coaxial = |p: &Frame, q: &Frame| {
        parallel(p, q) && q.axis().distance(p.axis().foot(a.centroid)) <= tolerance.fit
    };
    match (&a.surface, &b.surface) {
        (Surface::Plane(p), Surface::Plane(q)) => parallel(p, q),
        (Surface::Cylinder { frame: p, radius: r }, Surface::Cylinder { frame: q, radius: s }) => {
            coaxial(p, q) && near(*r, *s)
        }
        (Surface::Cone { frame: p, half_angle: r }, Surface::Cone { frame: q, half_angle: s }) => {
            coaxial(p, q) && (r - s).abs() <= tolerance.angle
        }
        (Surface::Sphere { frame: p, radius: r }, Surface::Sphere { frame: q, radius: s }) => {
            near(p.origin.distance(q.origin), 0.0) && near(*r, *s)
        }
        (
            Surface::Torus { frame: p, major: r, minor: m },
            Surface::Torus { frame: q, major: s, minor: n },
        ) => parallel(p, q) && near(p.origin.distance(q.origin), 0.0) && near(*r, *s) && near(*m, *n),
        (Surface::Freeform(p), Surface::Freeform(q)) => {
            let probe = |share: f64| DVec2::from(p.domain.map(|range| range.at(share)));
            let agree = |uv: DVec2| near(p.at(uv)[0].distance(q.at(uv)[0]), 0.0);
            p.domain == q.domain && [0.1, 0.5, 0.8].map(probe).into_iter().all(agree)
        }
        _ => false,
    }
}

impl<'a> Aag<'a> {
    pub fn samples(&self, id: PatchId) -> impl Iterator<Item = &'a Sample> + Clone {
        self.faces_of(id).flat_map(Face::samples)
    }

    /// The points of the edges of a patch.
    pub fn edge_points(&self, id: PatchId) -> impl Iterator<Item = DVec3> {
        self.faces_of(id).flat_map(Face::coedges).flat_map(|coedge| self.body.edge(coedge.edge).points())
    }

    /// The mean outward normal, unless the patch faces every way alike.
    pub fn normal(&self, id: PatchId) -> Option<DVec3> {
        self.patch(id).normal
    }

    /// The axis of a cylinder, cone or torus, from its point nearest to the patch.
    pub fn axis(&self, id: PatchId) -> Option<Axis> {
        let axis = self.lead(id).surface.axis()?;
        Some(Axis { origin: axis.foot(self.patch(id).centroid), ..axis })
    }

    pub fn extent(&self, id: PatchId, direction: DVec3) -> Interval {
        let extents = self.faces_of(id).map(|face| face.extent(&self.body.edges, direction));
        extents.fold(Interval::EMPTY, Interval::union)
    }

    /// How far the patch wraps round its axis, in radians.
    pub fn sweep(&self, id: PatchId) -> Option<f64> {
        *self.patch(id).sweep.get_or_init(|| self.measure_sweep(id))
    }

    fn measure_sweep(&self, id: PatchId) -> Option<f64> {
        let axis = self.axis(id)?;
        // The edges of one face that has a gap have given its bounds already.
        if let ([_], lead) = (&self.patch(id).faces[..], self.lead(id))
            && matches!(lead.surface, Surface::Cylinder { .. })
            && lead.region.bounds[0].length() < 0.99 * TAU
        {
            return Some(lead.region.bounds[0].length());
        }
        let frame = Frame::about(axis.origin, axis.direction);
        let near_axis =
            (10.0 * self.body.tolerance.fit).min(self.patch(id).ball_radius.map_or(f64::MAX, f64::abs) / 2.0);
        let off_axis = |flat: &DVec2| flat.length_squared() > near_axis * near_axis;
        let covered_by = |points: &mut dyn Iterator<Item = DVec3>| {
            let mut angles =
                points.map(|point| frame.flatten(point)).filter(off_axis).map(DVec2::to_angle).peekable();
            let mut last = angles.next().filter(|_| angles.peek().is_some())?;
            Some(Interval::of([last]).union(Interval::of(angles.map(|angle| {
                last += Interval::new(-TAU / 2.0, TAU / 2.0).wrap(angle - last);
                last
            }))))
        };
        let arcs = self.faces_of(id).flat_map(Face::coedges).filter_map(|coedge| {
            let edge = self.body.edge(coedge.edge);
            edge.points_about(&axis)
                .map_or_else(|| covered_by(&mut edge.points()), |mut few| covered_by(&mut few))
        });
        let gap = widest_gap(arcs.map(|arc| arc.grown(1e-9)), TAU);
        // The gap in the edges may be where the face is, as on a ring cut across only once.
        let covered = |gap: &Interval| {
            let within = |sample: &Sample| {
                (frame.flatten(sample.point).to_angle() - gap.lo).rem_euclid(TAU) < gap.length()
            };
            self.patch(id).kind == SurfaceKind::Torus && self.samples(id).any(within)
        };
        Some(match gap {
            Some(gap) if !covered(&gap) => TAU - gap.length(),
            Some(_) => self.faces_of(id).map(|face| face.region.bounds[0].length()).sum::<f64>().min(TAU),
            None => TAU,
        })
    }

    /// The least and greatest distance of the patch's edges from its axis.
    pub fn radii(&self, id: PatchId) -> Option<Interval> {
        let axis = self.axis(id)?;
        if let Surface::Cylinder { radius, .. } = self.lead(id).surface {
            return Some(Interval::of([radius]));
        }
        let radii = Interval::of(self.edge_points(id).map(|point| axis.distance(point)));
        let pointed =
            |face: &Face| self.patch(id).kind == SurfaceKind::Cone && face.region.bounds[1].lo <= 0.0;
        Some(if self.faces_of(id).any(pointed) { radii.with(0.0) } else { radii })
            .filter(|radii| !radii.is_empty())
    }

    /// The patches that a blend is tangent to along its length.
    pub fn flanks(&self, id: PatchId) -> &[PatchId] {
        if self.patch(id).kind == SurfaceKind::Plane {
            &[]
        } else {
            self.patch(id).flanks.get_or_init(|| self.find_flanks(id))
        }
    }

    fn find_flanks(&self, id: PatchId) -> SmallVec<[PatchId; 4]> {
        let smooth = self.borders(id).filter(|border| border.crease.convexity == Convexity::Smooth);
        let along_blend = smooth.filter(|border| {
            let face = self.body.face(border.own.face);
            let (point, tangent) = self.body.edge(border.crease.joint.edge).at(0.5);
            if let Surface::Cylinder { frame, .. } = &face.surface {
                return tangent.dot(frame.z).powi(2) >= 0.7;
            }
            let uv = face.surface.locate(point, None);
            let [least, most] = face.curvatures(uv);
            let sharpest = if most.abs() > least.abs() { most } else { least };
            let wanted = self.patch(id).ball_radius.map_or(sharpest, f64::recip);
            let (foot, normal) = face.at(uv);
            let inwards = normal.cross(if border.own.forward { tangent } else { -tangent });
            let step = 1e-3 * face.area.sqrt().min(1.0 / wanted.abs());
            let there = face.surface.locate(foot + inwards * step, Some(uv));
            let across = (face.normal(there) - normal).dot(inwards) / step;
            (0.7..1.4).contains(&(across / wanted))
        });
        along_blend.map(|border| border.beyond).collect()
    }
}
