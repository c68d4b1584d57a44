//! What lies between two patches that look opposite ways.

use std::sync::{Arc, OnceLock, PoisonError};

use glam::{DVec2, DVec3};

use super::patch::size_key;
use super::{Aag, PatchId};
use crate::brep::{Face, Sample, SurfaceKind};
use crate::math::planar::{self, Contour};
use crate::math::{Aabb, Axis, Frame, Interval};

/// Normals count as opposed while their dot product is below this.
pub(super) const OPPOSED: f64 = -0.9;
/// A hole is small if it has less than this share of the area round it.
const MAX_SMALL_HOLE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filling {
    Solid,
    Air,
}

impl Filling {
    /// Along a face's outward normal, the way to this side of it.
    pub fn sign(self) -> f64 {
        if self == Self::Air { 1.0 } else { -1.0 }
    }
}

/// How far apart two patches are, square to the middle surface.
#[derive(Clone, Copy)]
pub(crate) struct Thickness {
    pub range: Interval,
    /// The point of the middle surface where it is least.
    pub narrowest: DVec3,
}

pub(crate) struct Gap {
    /// What fills the gap, unless other faces stand in most of it.
    pub filling: Option<Filling>,
    /// The area over which the patches face each other.
    pub area: f64,
    /// Twice that area over the length of its outline, without small holes.
    pub width: f64,
    /// The distance across. It is exact between planes, and sampled between curved patches.
    pub sampled: Thickness,
    /// The smaller patch and the larger, and what lies on the side where they face each other.
    pub(super) patches: [PatchId; 2],
    pub(super) side: Filling,
    pub(super) exact: OnceLock<Thickness>,
    /// Points of the middle surface: the corners of the shared area, or samples of it if curved.
    pub outline: Vec<DVec3>,
    /// A point of the middle surface, well inside the shared area.
    pub middle: DVec3,
}

/// A line across the gap.
struct Crossing {
    from: DVec3,
    to: DVec3,
    weight: f64,
}

impl Crossing {
    fn middle(&self) -> DVec3 {
        self.from.midpoint(self.to)
    }
}

impl<'a> Aag<'a> {
    /// Whether the gap has this filling. A patch on the wrong side of a plane need not be measured.
    pub fn is_filled(&self, a: PatchId, b: PatchId, filling: Filling) -> bool {
        let is_behind = |own: PatchId, other: PatchId| {
            self.plane_normal(own).map(|normal| normal * filling.sign()).is_some_and(|way| {
                self.patch(other).bounds.reach(way)
                    < self.patch(own).centroid.dot(way) + self.body.tolerance.fit
            })
        };
        !is_behind(a, b) && !is_behind(b, a) && self.gap(a, b).is_some_and(|gap| gap.filling == Some(filling))
    }

    pub fn gap(&self, a: PatchId, b: PatchId) -> Option<Arc<Gap>> {
        let planes = [a, b].map(|id| self.patch(id).kind == SurfaceKind::Plane) == [true; 2];
        if a == b || (planes && self.normal(a)?.dot(self.normal(b)?) > OPPOSED) {
            return None;
        }
        let size = |id: PatchId| (size_key(self.patch(id).area), id);
        let [small, large] = if size(a) <= size(b) { [a, b] } else { [b, a] };
        let measure = || match planes {
            true => self.flat_gap(small, large),
            false => self.curved_gap(small, large),
        };
        let mut gaps = self.gaps.lock().unwrap_or_else(PoisonError::into_inner);
        gaps.entry([small, large]).or_insert_with(|| measure().map(Arc::new)).clone()
    }

    /// Intersects the outlines of both planes, as seen along the normal of their mid-plane.
    fn flat_gap(&self, small: PatchId, large: PatchId) -> Option<Gap> {
        let ([near, far], fit) = ([self.normal(small)?, self.normal(large)?], self.body.tolerance.fit);
        let across = (near - far).normalize();
        let along = self.lead(small).surface.at(DVec2::ZERO)[1];
        let frame = Frame::new(self.patch(small).centroid, across, along);
        let onto = |id: PatchId, normal: DVec3, point: DVec3| {
            point + across * (self.patch(id).centroid - point).dot(normal) / across.dot(normal)
        };
        let crossing = |flat: DVec2, weight: f64| {
            let point = frame.lift(flat);
            Crossing { from: onto(small, near, point), to: onto(large, far, point), weight }
        };

        let is_beside = |way: DVec3| {
            let [p, q] = [small, large].map(|id| self.extent(id, way));
            p.hi.min(q.hi) - p.lo.max(q.lo) <= fit
        };
        if is_beside(frame.x) || is_beside(frame.y) {
            return None;
        }
        let own = self.contours(small, &frame, self.patch(small).bounds);
        let corners =
            |contours: &[Contour]| contours.iter().flatten().map(|&c| DVec2::from(c)).collect::<Vec<_>>();
        let shadow = Aabb::of(corners(&own).into_iter().map(|corner| crossing(corner, 0.0).to));
        let mut other = self.contours(large, &frame, shadow.grown(fit));
        other.iter_mut().for_each(|contour| contour.reverse());
        let mut shared = planar::intersection(&own, other);
        let length = |contour: &Contour| planar::sides(contour).map(|(a, b)| a.distance(b)).sum::<f64>();
        // Outlines that only touch leave slivers.
        shared.retain(|contour| {
            planar::area(std::slice::from_ref(contour)).abs() > 2.0 * fit * length(contour)
        });

        if shared.is_empty() {
            return None;
        }
        let rim: Vec<Crossing> = corners(&shared).into_iter().map(|corner| crossing(corner, 0.0)).collect();
        let inner = planar::inner_points(&shared, 3).into_iter().map(|(at, weight)| crossing(at, weight));
        let inner: Vec<Crossing> = inner.collect();
        let signed = Interval::of(rim.iter().map(|line| (line.to - line.from).dot(across)));
        let side = if signed.at(0.5) < 0.0 { Filling::Solid } else { Filling::Air };
        let distance = Interval::of([signed.lo, signed.hi].map(|d| (d * side.sign()).max(0.0)));
        // A fastener's hole does not make a wall narrower.
        let size = |contour: &Contour| planar::area(std::slice::from_ref(contour));
        let area = planar::area(&shared);
        let is_small_hole = |contour: &&Contour| (-MAX_SMALL_HOLE * area..0.0).contains(&size(contour));
        let outlines = || shared.iter().filter(|contour| !is_small_hole(contour));
        let width = 2.0 * outlines().map(size).sum::<f64>() / outlines().map(length).sum::<f64>();
        self.finish([small, large], side, [&inner, &rim], distance, [area, width])
    }

    /// The loops of a planar patch that matter within `window`, flattened into `frame`.
    fn contours(&self, id: PatchId, frame: &Frame, window: Aabb) -> Vec<Contour> {
        let mut contours = Vec::new();
        for &face in &self.patch(id).faces {
            for place in self.index.loops_near(self.body, face, window) {
                let mut contour = Contour::with_capacity(16);
                for coedge in &self.body.face(face).loops[place].coedges {
                    let edge = self.body.edge(coedge.edge);
                    let step = if edge.kind() == crate::brep::CurveKind::Line { 2 } else { 1 };
                    let first = contour.len();
                    contour.extend(edge.points().step_by(step).map(|point| frame.flatten(point).to_array()));
                    if !coedge.forward {
                        contour[first..].reverse();
                    }
                    contour.pop();
                }
                contours.push(contour);
            }
        }
        contours
    }

    /// Casts rays from the smaller patch to the larger, on whichever side they meet it more.
    fn curved_gap(&self, small: PatchId, large: PatchId) -> Option<Gap> {
        let (lead, flat) = (self.lead(large).surface.axis(), self.plane_normal(large));
        let may_oppose = |normal: DVec3| match (self.patch(large).kind, flat, lead) {
            (_, Some(far), _) => far.dot(normal) <= OPPOSED + 1e-3,
            (SurfaceKind::Cylinder, _, Some(axis)) => {
                axis.direction.dot(normal).powi(2) <= 1.001 - OPPOSED * OPPOSED
            }
            _ => true,
        };
        let crossing = |point: DVec3, normal: DVec3, side: Filling, weight: f64| {
            let meet = |direction: DVec3| {
                let ray = Axis { origin: point, direction: direction * side.sign() };
                let range = Interval::new(self.body.tolerance.size, f64::INFINITY);
                let nearer = |best: Option<((f64, DVec2), &'a Face)>, face: &'a Face| {
                    let range = best.map_or(range, |best| Interval::new(range.lo, best.0.0));
                    face.hit(&ray, range).map(|hit| (hit, face)).or(best)
                };
                let ((distance, uv), face) = self.faces_of(large).fold(None, nearer)?;
                Some((ray.at(distance), face.normal(uv))).filter(|hit| hit.1.dot(normal) <= OPPOSED)
            };
            let (to, far) = may_oppose(normal).then(|| meet(normal))??;
            let leans = far.cross(normal).length() > 1e-6;
            let to = if leans { meet((normal - far).normalize())?.0 } else { to };
            Some(Crossing { from: point, to, weight })
        };
        // Most pairs are side by side, and the far patch's box says so for little work.
        let mut aimed: Vec<&Sample> = Vec::new();
        for face in self.faces_of(small) {
            let bounds = self.patch(large).bounds;
            aimed.extend(
                face.samples()
                    .iter()
                    .filter(|s| bounds.is_crossed(s.point, s.normal) && may_oppose(s.normal)),
            );
        }
        let lines = |side: Filling| -> Vec<Crossing> {
            aimed.iter().filter_map(|s| crossing(s.point, s.normal, side, s.weight)).collect()
        };
        let weight = |lines: &[Crossing]| lines.iter().map(|line| line.weight).sum::<f64>();
        let (solid, air) = (lines(Filling::Solid), lines(Filling::Air));
        let (side, inner) =
            if weight(&solid) >= weight(&air) { (Filling::Solid, solid) } else { (Filling::Air, air) };
        if inner.is_empty() {
            return None;
        }
        // The extremes of a taper are at the edges.
        let mut rim = Vec::new();
        for face in self.faces_of(small) {
            let places = face.coedges().flat_map(|c| {
                [0.0, 0.25, 0.5, 0.75]
                    .map(|s| self.body.edge(c.edge).at(if c.forward { s } else { 1.0 - s }).0)
            });
            for uv in places.map(|point| face.surface.locate(point, None)) {
                let (point, normal) = face.at(uv);
                rim.extend(
                    crossing(point, normal, side, 0.0)
                        .or_else(|| self.untrimmed_crossing(point, normal, large, &inner)),
                );
            }
        }
        let distance = Interval::of(inner.iter().chain(&rim).map(|line| line.from.distance(line.to)));
        let share = weight(&inner) / self.samples(small).map(|sample| sample.weight).sum::<f64>();
        let perimeter: f64 = self.borders(small).map(|border| border.crease.length).sum();
        self.finish(
            [small, large],
            side,
            [&inner, &rim],
            distance,
            [share * self.patch(small).area, 2.0 * share.sqrt() * self.patch(small).area / perimeter],
        )
    }

    /// From a point on an edge, a ray may pass just outside the far patch. This goes to the far
    /// surface instead, and counts if it lands on or by the patch, about as far off as `inner` do.
    fn untrimmed_crossing(
        &self,
        from: DVec3,
        normal: DVec3,
        large: PatchId,
        inner: &[Crossing],
    ) -> Option<Crossing> {
        let usual = Interval::of(inner.iter().map(|line| line.from.distance(line.to)));
        self.faces_of(large).find_map(|face| {
            let uv = face.surface.locate(from, None);
            let (foot, far) = face.at(uv);
            let across = (normal - far).normalize();
            let to = from + across * (foot - from).dot(far) / across.dot(far);
            let by_patch = || face.coedges().any(|c| self.body.edge(c.edge).is_near(to, 0.02 * usual.lo));
            let fits = far.dot(normal) <= OPPOSED
                && usual.grown(usual.length() + self.body.tolerance.fit).contains(from.distance(to));
            (fits && by_patch()).then_some(Crossing { from, to, weight: 0.0 })
        })
    }

    fn finish(
        &self,
        patches: [PatchId; 2],
        side: Filling,
        [inner, rim]: [&[Crossing]; 2],
        mut distance: Interval,
        [area, width]: [f64; 2],
    ) -> Option<Gap> {
        let fit = self.body.tolerance.fit;
        let clear = |line: &Crossing| {
            let ray = Axis { origin: line.from, direction: (line.to - line.from).normalize_or(DVec3::X) };
            self.cast(&ray, line.from.distance(line.to) - 2.0 * fit).is_none()
        };
        let weight: f64 = inner.iter().map(|line| line.weight).sum();
        // Rays are cast only until the outcome is sure.
        let (mut open, mut blocked) = (0.0, 0.0);
        for line in inner {
            if open < 0.49 * weight && blocked <= 0.51 * weight {
                *if clear(line) { &mut open } else { &mut blocked } += line.weight;
            }
        }
        let mean = inner.iter().map(|line| line.middle() * line.weight).sum::<DVec3>() / weight;
        let central = inner.iter().min_by_key(|line| size_key(line.middle().distance(mean)))?;
        if distance.length() <= self.body.tolerance.size {
            distance = Interval::of([distance.at(0.5)]);
        }
        // A taper is narrowest along a whole edge, whose middle stands for it.
        let is_narrowest =
            |line: &&Crossing| line.from.distance(line.to) <= distance.lo + self.body.tolerance.size;
        let ends = || rim.iter().filter(is_narrowest).map(Crossing::middle);
        let narrowest = match ends().count() {
            count @ 1.. if distance.length() > 0.0 => ends().sum::<DVec3>() / count as f64,
            _ => central.middle(),
        };
        Some(Gap {
            filling: (open >= 0.49 * weight && distance.hi > fit).then_some(side),
            area,
            width,
            sampled: Thickness { range: distance, narrowest },
            patches,
            side,
            exact: OnceLock::new(),
            outline: if rim.is_empty() { inner } else { rim }.iter().map(Crossing::middle).collect(),
            middle: central.middle(),
        })
    }
}
