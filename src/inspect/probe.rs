//! Chooses the points at which a ball touches a gauge.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{Gauge, Shape};
use crate::brep::{FaceId, Sample};
use crate::graph::{Aag, Filling, PatchId};
use crate::math::{Aabb, Axis, Frame, Interval};

/// The ball must be able to back off along the normal by this share of its diameter.
const RETRACT: f64 = 0.1;
/// Candidates lie on so many lines across each face; more are tried if too few can be reached.
const LINES: [usize; 2] = [12, 36];

/// A point of a face, with the outward normal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub face: FaceId,
    pub point: DVec3,
    pub normal: DVec3,
}

pub(crate) struct Prober<'a> {
    graph: &'a Aag<'a>,
    radius: f64,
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

    fn of(shape: &Shape) -> Self {
        let arc = [0.15, 0.5, 0.85].into_iter();
        match *shape {
            Shape::Plane(_) | Shape::Planes { .. } => Self::grid([0.15, 0.85].into_iter(), &[0.2, 0.8], 3),
            Shape::Cylinder { sweep, .. } if sweep < 0.75 * TAU => Self::grid(arc, &[0.2, 0.8], 6),
            Shape::Cylinder { .. } | Shape::Cone { .. } => {
                Self::grid(Interval::new(0.0, 1.0).middles(4), &[0.2, 0.8], 6)
            }
            Shape::Torus { .. } | Shape::Sphere { .. } | Shape::Point(_) | Shape::Other => {
                Self::grid(arc, &[0.15, 0.5, 0.85], 6)
            }
        }
    }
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
    pub fn touches(&self, gauge: &Gauge, shape: &Shape) -> Vec<Touch> {
        let (faces, far) = match gauge {
            Gauge::Surface(faces) => (faces, None),
            Gauge::Sides([a, b], filling) => {
                let area =
                    |side: &[PatchId]| side.iter().map(|&face| self.graph.patch(face).area).sum::<f64>();
                if area(a) <= 1.001 * area(b) { (a, Some((b, *filling))) } else { (b, Some((a, *filling))) }
            }
        };
        let accept = |touch: Touch| {
            let opposite = match far {
                Some((side, filling)) => Some(self.opposite(touch, side, filling)?),
                None => None,
            };
            let touches: Vec<Touch> = [touch].into_iter().chain(opposite).collect();
            touches.iter().all(|touch| self.can_reach(touch)).then_some(touches)
        };
        let shape = &match shape {
            Shape::Other if far.is_some() => Shape::of(self.graph, &Gauge::Surface(faces.clone())),
            _ => *shape,
        };
        let pattern = Pattern::of(shape);
        let attempt = |lines: usize| {
            let mut candidates = self.candidates(faces, shape, lines);
            let mut nearest = |target: &DVec2| {
                candidates
                    .sort_by(|a, b| b.0.distance_squared(*target).total_cmp(&a.0.distance_squared(*target)));
                std::iter::from_fn(|| candidates.pop()).find_map(|candidate| accept(candidate.1))
            };
            let chosen: Vec<Vec<Touch>> = pattern.targets.iter().map_while(&mut nearest).collect();
            (chosen.len() >= pattern.least).then(|| chosen.concat())
        };
        LINES.into_iter().find_map(attempt).unwrap_or_default()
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
        for &face in faces.iter().flat_map(|&patch| &self.graph.patch(patch).faces) {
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

    fn can_reach(&self, &Touch { face, point, normal }: &Touch) -> bool {
        // The ball rests on its own face, which must not count as in the way.
        let room = 0.999 * self.radius;
        let centres = [0.0, 2.0 * RETRACT].map(|back| point + normal * self.radius * (1.0 + back));
        !self.in_void[face.index()]
            && !self.graph.has_edge_near(face, point, self.margins[face.index()])
            && centres.into_iter().all(|centre| self.graph.is_clear(centre, room))
    }
}
