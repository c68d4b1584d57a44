//! Chooses the points at which a ball touches a gauge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{Gauge, Shape};
use crate::brep::{FaceId, Sample, SurfaceKind};
use crate::graph::{Aag, Filling, Patch, PatchId};
use crate::math::{Aabb, Axis, Frame, Interval};

/// The ball must be able to back off along the normal by this share of its diameter.
const RETRACT: f64 = 0.1;
/// Candidates lie on so many lines across each face; more are tried if too few can be reached.
const LINES: [usize; 2] = [12, 36];
/// If the ball reaches none of this many candidates, finer lines would find no more than a corner.
const ENOUGH_REFUSALS: usize = 100;
/// Points must spread this far in each direction of their surface, and an arc of them sag this far, in mm.
const LEAST_SPREAD: f64 = 0.05;
const LEAST_SAG: f64 = 0.005;
/// A datum target that is farther than this from every face is not on the body, in mm.
const MOST_TARGET_OFFSET: f64 = 5.0;
const FIVE_ACROSS: [f64; 5] = [0.08, 0.29, 0.5, 0.71, 0.92];

/// What the points on a surface must show.
#[derive(Clone, Copy)]
pub(crate) enum Density {
    Size,
    /// Its form too, which takes more.
    Form,
}

/// A point of a face, with the outward normal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub face: FaceId,
    pub point: DVec3,
    pub normal: DVec3,
}

pub(crate) struct Prober<'a> {
    pub(super) graph: &'a Aag<'a>,
    pub(super) radius: f64,
    /// How far points keep from each face's edges.
    margins: Vec<f64>,
    in_void: Vec<bool>,
}

/// Where points should be, in shares of the gauge's length and breadth.
struct Pattern {
    targets: Vec<DVec2>,
    /// Fewer would not fix the shape.
    least: usize,
}

impl Pattern {
    fn grid(across: impl Iterator<Item = f64>, along: &[f64], least: usize) -> Self {
        Self { targets: across.flat_map(|s| along.iter().map(move |&t| DVec2::new(s, t))).collect(), least }
    }

    /// For each target, the nearest candidate that is not yet tried and that `accept` takes.
    fn choose<T>(&self, candidates: &[(DVec2, Touch)], accept: impl Fn(Touch) -> Option<T>) -> Vec<T> {
        let mut is_tried = vec![false; candidates.len()];
        let nearest = |target: &DVec2| {
            // The bits of a number that is not negative are in the order of its size.
            let entry = |i: usize| Reverse((candidates[i].0.distance_squared(*target).to_bits(), i));
            let mut queue: BinaryHeap<_> =
                (0..candidates.len()).filter(|&i| !is_tried[i]).map(entry).collect();
            std::iter::from_fn(|| queue.pop()).find_map(|Reverse((_, i))| {
                is_tried[i] = true;
                accept(candidates[i].1)
            })
        };
        self.targets.iter().map_while(nearest).collect()
    }

    fn of(shape: &Shape, density: Density) -> Self {
        let whole = Interval::new(0.0, 1.0);
        let (arc, levels, flat, round): (&[f64], &[f64], [&[f64]; 2], usize) = match density {
            Density::Size => (&[0.15, 0.5, 0.85], &[0.2, 0.8], [&[0.15, 0.85], &[0.2, 0.8]], 4),
            Density::Form => (&FIVE_ACROSS, &[0.15, 0.5, 0.85], [&FIVE_ACROSS, &[0.1, 0.37, 0.63, 0.9]], 8),
        };
        match *shape {
            Shape::Plane(_) | Shape::Planes { .. } => Self::grid(flat[0].iter().copied(), flat[1], 3),
            Shape::Cylinder { sweep, .. } if sweep < 0.75 * TAU => Self::grid(arc.iter().copied(), levels, 6),
            // Six points on two like arcs fit many cones.
            Shape::Cone { sweep, .. } if sweep < 0.75 * TAU => Self::grid(FIVE_ACROSS.into_iter(), levels, 8),
            Shape::Cylinder { .. } | Shape::Cone { .. } => Self::grid(whole.middles(round), levels, 6),
            // It has seven unknowns.
            Shape::Torus { .. } => Self::grid(arc.iter().copied(), arc, 8),
            _ => Self::grid(arc.iter().copied(), arc, 6),
        }
    }
}

/// Whether points on one surface would fix it. They must not lie in a line, and those of a round
/// surface neither on one level nor on two rulings.
fn can_fix(shape: &Shape, points: &[DVec3]) -> bool {
    match shape {
        Shape::Cylinder { frame, .. } | Shape::Cone { frame, .. } => {
            let flattened: Vec<DVec3> =
                points.iter().map(|&point| point - frame.z * point.dot(frame.z)).collect();
            Interval::of(points.iter().map(|point| point.dot(frame.z))).length() >= LEAST_SPREAD
                && width_of(&flattened) >= LEAST_SAG
        }
        _ => width_of(points) >= LEAST_SPREAD,
    }
}

/// How far some points stray from the line between two that are far apart.
fn width_of(points: &[DVec3]) -> f64 {
    let farthest =
        |from: DVec3| points.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let line = points.first().and_then(|&first| {
        let origin = farthest(first)?;
        Some(Axis { origin, direction: (farthest(origin)? - origin).try_normalize()? })
    });
    line.map_or(0.0, |line| points.iter().map(|&point| line.distance(point)).fold(0.0, f64::max))
}

impl<'a> Prober<'a> {
    pub fn new(graph: &'a Aag<'a>, diameter: f64) -> Self {
        let (body, radius) = (graph.body, diameter / 2.0);
        let margin = |id: FaceId| {
            let (face, patch) = (body.face(id), graph.patch_of(id));
            let rim = graph
                .borders(patch)
                .filter(|border| border.own.face == id)
                .map(|border| border.crease.length);
            // A quarter of a strip's width.
            radius.min(face.area / rim.sum::<f64>().abs() / 2.0)
        };
        Self { graph, radius, margins: body.face_ids().map(margin).collect(), in_void: graph.in_voids() }
    }

    /// The points, or none if the ball cannot reach enough. On two sides they come in opposed pairs.
    pub fn touches(&self, gauge: &Gauge, shape: &Shape, density: Density) -> Vec<Touch> {
        let (faces, far) = match gauge {
            Gauge::Surface(faces) => (faces, None),
            Gauge::Blend(faces) => {
                return faces.iter().flat_map(|&face| self.sections(face)).flatten().collect();
            }
            Gauge::Sides([a, b], filling) => {
                let area =
                    |side: &[PatchId]| side.iter().map(|&face| self.graph.patch(face).area).sum::<f64>();
                if area(a) <= 1.001 * area(b) { (a, Some((b, *filling))) } else { (b, Some((a, *filling))) }
            }
        };
        let accept = |touch: Touch| match far {
            _ if !self.can_reach(&touch) => None,
            Some((side, filling)) => {
                Some(vec![touch, self.opposite(touch, side, filling).filter(|far| self.can_reach(far))?])
            }
            None => Some(vec![touch]),
        };
        let shape = &match shape {
            Shape::Other if far.is_some() => Shape::of(self.graph, &Gauge::Surface(faces.clone())),
            _ => *shape,
        };
        let pattern = Pattern::of(shape, density);
        for lines in LINES {
            let candidates = self.candidates(faces, shape, lines);
            let chosen = pattern.choose(&candidates, accept);
            let near_side: Vec<DVec3> = chosen.iter().map(|touches| touches[0].point).collect();
            if chosen.len() >= pattern.least && can_fix(shape, &near_side) {
                return chosen.concat();
            }
            if chosen.is_empty() && candidates.len() >= ENOUGH_REFUSALS {
                break;
            }
        }
        Vec::new()
    }

    /// The point of the body that is nearest to a datum target, and whether the ball can rest there.
    pub fn touch_at(&self, target: DVec3) -> Option<(Touch, bool)> {
        let body = self.graph.body;
        let near = body
            .face_ids()
            .filter(|&id| body.face(id).bounds.grown(MOST_TARGET_OFFSET).meets(Aabb::of([target])));
        let feet = near.map(|id| (id, body.face(id).nearest(&body.edges, target)));
        let (face, point) = feet.min_by(|a, b| a.1.distance(target).total_cmp(&b.1.distance(target)))?;
        let normal = body.face(face).normal_near(point);
        Some((
            Touch { face, point, normal },
            self.graph.is_clear(point + normal * self.radius, 0.999 * self.radius),
        ))
    }

    /// Points all over the faces, each with its place in the pattern.
    fn candidates(&self, faces: &[PatchId], shape: &Shape, lines: usize) -> Vec<(DVec2, Touch)> {
        let turn = |frame: &Frame, point: DVec3| frame.flatten(point).to_angle().rem_euclid(TAU);
        let place = |sample: &Sample| match shape {
            Shape::Plane(frame) | Shape::Planes { frame, .. } => frame.flatten(sample.point),
            Shape::Cylinder { frame, .. } | Shape::Cone { frame, .. } => {
                DVec2::new(turn(frame, sample.point), frame.local(sample.point).z)
            }
            _ => sample.uv,
        };
        let mut candidates = Vec::new();
        let is_too_tight = |patch: &Patch| {
            patch.kind == SurfaceKind::Cylinder
                && patch.ball_radius.is_some_and(|r| (-self.radius..0.0).contains(&r))
        };
        let patches = faces.iter().map(|&id| self.graph.patch(id)).filter(|patch| !is_too_tight(patch));
        for &face in patches.flat_map(|patch| &patch.faces) {
            let own = self.graph.body.face(face);
            let fits = |sample: &Sample| own.curvatures(sample.uv)[0] * self.radius > -1.0;
            let samples = own.sample(lines).into_iter().filter(fits);
            candidates.extend(
                samples.map(|sample| {
                    (place(&sample), Touch { face, point: sample.point, normal: sample.normal })
                }),
            );
        }
        let bounds = Aabb::of(candidates.iter().map(|candidate| candidate.0.extend(0.0)));
        // The outermost samples lie half a step within the edges.
        let step = (bounds.max - bounds.min).truncate().max(DVec2::splat(1e-9)) / (lines - 1) as f64;
        for (place, _) in &mut candidates {
            *place = ((*place - bounds.min.truncate()) / step + 0.501) / lines as f64;
        }
        candidates
    }

    /// The point of `side` straight across the middle surface.
    fn opposite(&self, from: Touch, side: &[PatchId], filling: Filling) -> Option<Touch> {
        let meet = |way: DVec3| {
            let ray = Axis { origin: from.point, direction: way * filling.sign() };
            let hit = self
                .graph
                .cast(&ray, f64::INFINITY)
                .filter(|hit| side.contains(&self.graph.patch_of(hit.face)))?;
            let point = ray.at(hit.distance);
            Some(Touch { face: hit.face, point, normal: self.graph.body.face(hit.face).normal_near(point) })
        };
        meet((from.normal - meet(from.normal)?.normal).try_normalize()?)
    }

    pub(super) fn can_reach(&self, &Touch { face, point, normal }: &Touch) -> bool {
        // The ball rests on its own face, which must not count as in the way.
        let room = 0.999 * self.radius;
        let centres = [0.0, 2.0 * RETRACT].map(|back| point + normal * self.radius * (1.0 + back));
        !self.in_void[face.index()]
            && !self.graph.has_edge_near(face, point, self.margins[face.index()])
            && centres.into_iter().all(|centre| self.graph.is_clear(centre, room))
    }
}
