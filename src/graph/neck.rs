//! The thinnest material between two patches, wherever it lies.
//!
//! Rays from a few points of a face pass by the narrowest place between two holes. So this searches: from
//! the best points of the smaller patch, it slides downhill on the distance to the other. Going to the
//! nearest point of the other patch and back again gives the way down, and never leaves the trimmed faces.

use std::sync::PoisonError;

use glam::{DVec2, DVec3};

use super::extremes::Spot;
use super::gap::OPPOSED;
use super::nearest::box_distance;
use super::patch::size_key;
use super::{Aag, Border, Convexity, PatchId};
use crate::brep::{Face, Surface};
use crate::math::{Axis, deadline};

/// The cosine of the bluntest wedge, which is just over 60°. A blunter one is a corner, and has no thickness.
const BLUNTEST: f64 = 0.499;
/// A search ends when a round gains less than this, in mm.
const LEAST_GAIN: f64 = 1e-6;
const STARTS_PER_EDGE: usize = 12;
/// How many spots are tried that do not lie behind the other surface. Two long holes may cross between samples.
const SPARE_STARTS: usize = 2;
const MOST_ROUNDS: usize = 30;
/// How often a step may be doubled. Between nearly parallel faces the first is very short.
const MOST_DOUBLINGS: usize = 20;

/// The shortest line through the material between two patches.
#[derive(Clone, Copy)]
pub(crate) struct Neck {
    pub thickness: f64,
    pub middle: DVec3,
    /// Whether the patches stand back to back there, as the sides of a wall do.
    is_opposed: bool,
}

/// A line from a point of one patch to the nearest point of the other.
#[derive(Clone, Copy)]
struct Chord {
    from: Spot,
    to: Spot,
}

impl Chord {
    fn length(&self) -> f64 {
        self.from.point.distance(self.to.point)
    }

    /// Whether it runs from the back of one face to the back of the other.
    fn joins_backs(&self) -> bool {
        let way = (self.to.point - self.from.point).normalize_or_zero();
        let (near, far) = (-self.from.normal, self.to.normal);
        near.dot(far).min(near.dot(way)).min(far.dot(way)) >= BLUNTEST
    }

    /// The lesser is the better. Any chord that joins the backs is better than any that does not.
    fn rank(&self) -> (bool, f64) {
        (!self.joins_backs(), self.length())
    }
}

/// Where the face's surface is nearest to a point. A free one is searched only from its nearest sample.
fn locate(face: &Face, point: DVec3) -> DVec2 {
    let is_free = matches!(face.surface, Surface::Freeform(_));
    let samples = if is_free { face.samples() } else { &[] };
    samples
        .iter()
        .min_by(|p, q| p.point.distance_squared(point).total_cmp(&q.point.distance_squared(point)))
        .map_or_else(|| face.surface.locate(point, None), |sample| face.surface.slide(point, sample.uv))
}

impl Aag<'_> {
    /// The thinnest neck between any of `some` and any of `others`, which are in order.
    pub fn thinnest_neck(&self, some: &[PatchId], others: &[PatchId]) -> Option<Neck> {
        let mut thinnest: Option<Neck> = None;
        let limit = |known: Option<Neck>| known.map_or(f64::INFINITY, |neck| neck.thickness - LEAST_GAIN);
        for &a in some {
            deadline::check();
            // A grille has thousands of holes, and only those near by can better the neck so far.
            let mut within_reach = match thinnest {
                Some(neck) => self.patches_of(self.index.near(self.patch(a).bounds.grown(neck.thickness))),
                None => others.to_vec(),
            };
            within_reach.retain(|b| others.binary_search(b).is_ok());
            let apart = within_reach.into_iter().map(|b| (self.box_distance(a, b), b));
            let mut near: Vec<_> = apart.filter(|&(apart, _)| apart < limit(thinnest)).collect();
            near.sort_by(|(p, _), (q, _)| p.total_cmp(q));
            for (_, b) in near {
                let limit = limit(thinnest);
                if self.may_back(a, b, limit, -BLUNTEST) {
                    thinnest = self.neck(a, b).filter(|neck| neck.thickness < limit).or(thinnest);
                }
            }
        }
        thinnest
    }

    /// The patches that come within `depth` of one through the material, and are back to back with it there.
    /// A neighbour is left out: where a hole breaks into a face, it leaves an edge and no wall.
    pub fn close_behind(&self, id: PatchId, depth: f64) -> Vec<PatchId> {
        let depth = depth.min(self.body.bounds.diagonal()) + self.body.tolerance.size;
        let mut found = self.patches_of(self.index.near(self.patch(id).bounds.grown(depth)));
        found.retain(|&other| {
            self.may_back(id, other, depth, OPPOSED)
                && self.creases_between(id, other).next().is_none()
                && self.neck(id, other).is_some_and(|neck| neck.is_opposed && neck.thickness <= depth)
        });
        found
    }

    fn box_distance(&self, a: PatchId, b: PatchId) -> f64 {
        box_distance(self.patch(a).bounds, self.patch(b).bounds)
    }

    /// A quick test on the surfaces. If it fails, the patches are nowhere within `depth` behind each other
    /// with normals whose dot product is below `opposed`.
    fn may_back(&self, a: PatchId, b: PatchId, depth: f64, opposed: f64) -> bool {
        let may_lie_behind = |flat: PatchId, other: PatchId| {
            let Some(normal) = self.plane_normal(flat) else { return true };
            self.least_alignment(other, normal) <= opposed && {
                let (level, levels) = (self.patch(flat).centroid.dot(normal), self.extent(other, normal));
                levels.lo < level - self.body.tolerance.fit && levels.hi >= level - depth
            }
        };
        a != b
            && self.box_distance(a, b) <= depth
            && may_lie_behind(a, b)
            && may_lie_behind(b, a)
            && self.wall_between_cylinders(a, b).is_none_or(|wall| wall <= depth)
    }

    /// No more than the dot product of `direction` with any normal of the patch.
    fn least_alignment(&self, id: PatchId, direction: DVec3) -> f64 {
        let face = self.lead(id);
        let round = |axis: DVec3, lean: f64| {
            let along = axis.dot(direction);
            -lean.sin() * face.sense() * along - lean.cos() * (1.0 - along * along).max(0.0).sqrt()
        };
        match &face.surface {
            Surface::Plane(frame) => frame.z.dot(direction) * face.sense(),
            Surface::Cylinder { frame, .. } => round(frame.z, 0.0),
            // The tip of a cone looks along its axis.
            Surface::Cone { frame, half_angle } if self.radii(id).is_some_and(|radii| radii.lo > 0.0) => {
                round(frame.z, *half_angle)
            }
            _ => -1.0,
        }
    }

    /// No more than the material between two bores, or between a bore and a parallel round outside.
    fn wall_between_cylinders(&self, a: PatchId, b: PatchId) -> Option<f64> {
        let signed_radius = |id: PatchId| match self.lead(id).surface {
            Surface::Cylinder { radius, .. } => Some(radius * self.lead(id).sense()),
            _ => None,
        };
        let (p, q) = (signed_radius(a)?, signed_radius(b)?);
        let (own, other) = (self.axis(a)?, self.axis(b)?);
        let across = own.direction.cross(other.direction);
        let is_parallel = across.length() <= self.body.tolerance.angle;
        let apart = match is_parallel {
            true => own.distance(other.origin),
            false => across.normalize().dot(other.origin - own.origin).abs(),
        };
        match (p < 0.0, q < 0.0) {
            (true, true) => Some(apart + p + q),
            (false, false) => None,
            _ => is_parallel.then_some(p + q - apart),
        }
    }

    fn neck(&self, a: PatchId, b: PatchId) -> Option<Neck> {
        let size = |id: PatchId| (size_key(self.patch(id).area), id);
        let [small, large] = if size(a) <= size(b) { [a, b] } else { [b, a] };
        let mut necks = self.necks.lock().unwrap_or_else(PoisonError::into_inner);
        *necks
            .entry([small, large])
            .or_insert_with(|| self.knife_edge(small, large).or_else(|| self.search_neck(small, large)))
    }

    fn knife_edge(&self, a: PatchId, b: PatchId) -> Option<Neck> {
        let knives = self
            .creases_between(a, b)
            .filter(|crease| crease.convexity == Convexity::Convex && crease.dihedral.cos() >= BLUNTEST);
        let longest = knives.max_by(|p, q| p.length.total_cmp(&q.length))?;
        Some(Neck {
            thickness: 0.0,
            middle: self.body.edge(longest.joint.edge).at(0.5).0,
            is_opposed: -longest.dihedral.cos() <= OPPOSED,
        })
    }

    /// One search starts inside the patch and one on its edges, where faces that taper are nearest.
    fn search_neck(&self, small: PatchId, large: PatchId) -> Option<Neck> {
        let inside = self.samples(small).map(|sample| Spot { point: sample.point, normal: sample.normal });
        let on_edges = self.faces_of(small).flat_map(|face| {
            let points = face.coedges().flat_map(|coedge| {
                let points = self.body.edge(coedge.edge).points();
                let step = points.len().div_ceil(STARTS_PER_EDGE);
                points.step_by(step)
            });
            points.map(move |point| self.spot_of(face, point, locate(face, point)))
        });
        let starts = [self.best_start(inside, large), self.best_start(on_edges, large)];
        let ends = starts.into_iter().flatten().map(|start| self.shorten(start, small, large));
        // Parallel holes are equally near all along, and then the inside is the better place to name.
        let shortest =
            ends.filter(|chord| chord.joins_backs() && self.is_in_material(chord)).reduce(|best, next| {
                if next.length() < best.length() - 10.0 * LEAST_GAIN { next } else { best }
            })?;
        Some(Neck {
            thickness: shortest.length(),
            middle: shortest.from.point.midpoint(shortest.to.point),
            is_opposed: self.is_opposed(&shortest, [small, large]),
        })
    }

    /// An inside corner looks every way between its two faces, so it looks straight along the chord.
    fn is_opposed(&self, &Chord { from, to }: &Chord, [own, other]: [PatchId; 2]) -> bool {
        let normal = |end: Spot, far: Spot, id: PatchId| {
            let is_in_corner = self.borders(id).any(|Border { crease, .. }| {
                crease.convexity == Convexity::Concave
                    && self.body.edge(crease.joint.edge).is_near(end.point, self.body.tolerance.fit)
            });
            if is_in_corner { (end.point - far.point).normalize_or_zero() } else { end.normal }
        };
        normal(from, to, own).dot(normal(to, from, other)) <= OPPOSED
    }

    /// Chords to the untrimmed surface are quick to find, and tell which spots are worth trying.
    fn best_start(&self, spots: impl Iterator<Item = Spot>, to: PatchId) -> Option<Chord> {
        let face = self.lead(to);
        let untrimmed = spots.map(|from| {
            let (point, normal) = face.at(locate(face, from.point));
            (Chord { from, to: Spot { point, normal } }.rank(), from)
        });
        let mut ranked: Vec<_> = untrimmed.collect();
        ranked.sort_by(|(p, _), (q, _)| p.0.cmp(&q.0).then(p.1.total_cmp(&q.1)));
        let promising = ranked.iter().take_while(|((is_astray, _), _)| !is_astray).count();
        let mut best: Option<Chord> = None;
        for &(rank, from) in ranked.iter().take(promising + SPARE_STARTS) {
            if best.is_some_and(|best| best.rank() <= rank) {
                break;
            }
            let chord = self.chord(from, to);
            best = chord.filter(|chord| best.is_none_or(|best| chord.rank() < best.rank())).or(best);
        }
        best
    }

    fn chord(&self, from: Spot, to: PatchId) -> Option<Chord> {
        Some(Chord { from, to: self.nearest_spot(from.point, to)? })
    }

    /// Each round goes down the slope, and then on along the line from where the round before began. That
    /// second move follows a narrow valley, across which the slope alone would zigzag.
    fn shorten(&self, mut chord: Chord, own: PatchId, other: PatchId) -> Chord {
        let mut earlier = chord.from.point;
        for round in 0..MOST_ROUNDS {
            let start = chord;
            let Some(back) = self.nearest_spot(chord.to.point, own) else { break };
            chord = self.slide_chord(chord, back.point - chord.from.point, own, other);
            chord = self.slide_chord(chord, (chord.from.point - earlier) / 4.0, own, other);
            earlier = start.from.point;
            let has_settled =
                chord.joins_backs() == start.joins_backs() && start.length() - chord.length() < LEAST_GAIN;
            if has_settled || (round > 0 && !chord.joins_backs()) {
                break;
            }
        }
        chord
    }

    /// Moves the chord's start by `step`, and by twice as much for as long as that is better.
    fn slide_chord(&self, mut chord: Chord, mut step: DVec3, own: PatchId, other: PatchId) -> Chord {
        let origin = chord.from.point;
        for _ in 0..MOST_DOUBLINGS {
            match self.nearest_spot(origin + step, own).and_then(|from| self.chord(from, other)) {
                Some(next) if next.rank() < chord.rank() => chord = next,
                _ => break,
            }
            step *= 2.0;
        }
        chord
    }

    fn nearest_spot(&self, point: DVec3, id: PatchId) -> Option<Spot> {
        let feet = self.faces_of(id).filter_map(|face| {
            let uv = locate(face, point);
            if face.region.contains(uv) {
                return Some(self.spot_of(face, face.surface.point(uv), uv));
            }
            let foot = face.nearest_on_edges(&self.body.edges, point)?;
            Some(self.spot_of(face, foot, locate(face, foot)))
        });
        feet.min_by(|p, q| p.point.distance_squared(point).total_cmp(&q.point.distance_squared(point)))
    }

    fn spot_of(&self, face: &Face, point: DVec3, uv: DVec2) -> Spot {
        let normal = match &face.surface {
            Surface::Cone { frame, .. } if frame.origin.distance(point) <= self.body.tolerance.fit => {
                -frame.z * face.sense()
            }
            _ => face.normal(uv),
        };
        Spot { point, normal }
    }

    /// A chord between two edges may run along a face, as between the mouths of two holes. That counts.
    fn is_in_material(&self, chord: &Chord) -> bool {
        let (length, fit) = (chord.length(), self.body.tolerance.fit);
        let middle = chord.from.point.midpoint(chord.to.point);
        let facing = |ray: Axis, reach: f64| {
            let hit = self.cast(&ray, reach)?;
            Some(self.body.face(hit.face).normal_near(ray.at(hit.distance)).dot(ray.direction))
        };
        let direction = (chord.to.point - chord.from.point) / length;
        let is_cut = facing(Axis { origin: chord.from.point, direction }, length - 2.0 * fit)
            .is_some_and(|squareness| squareness.abs() > 0.1);
        let is_inside = || {
            facing(Axis { origin: middle, direction: chord.to.normal }, f64::INFINITY)
                .is_some_and(|squareness| squareness > 0.0)
        };
        !is_cut && (is_inside() || !self.is_clear(middle, 0.1 * length))
    }
}
