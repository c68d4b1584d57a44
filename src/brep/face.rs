//! A trimmed surface with its outward side.

use std::sync::OnceLock;

use glam::{DVec2, DVec3};
use smallvec::SmallVec;

use super::cells::Cells;
use super::trim::{Detail, Region, trim};
use super::{Coedge, CurveKind, Edge, Loop, Surface};
use crate::math::deadline;
use crate::math::{Aabb, Interval};
use crate::step::EntityId;

/// Samples lie on this many lines across a face, and about as many along each.
const SAMPLE_LINES: usize = 6;

pub(crate) struct Face {
    pub id: EntityId,
    pub surface: Surface,
    /// Whether the surface's natural normal points out of the material.
    pub outward: bool,
    /// The outer ones first.
    pub loops: Vec<Loop>,
    pub region: Region,
    pub area: f64,
    pub centroid: DVec3,
    pub bounds: Aabb,
    samples: OnceLock<Vec<Sample>>,
    pub(super) cells: OnceLock<Box<Cells>>,
}

/// A point inside a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub uv: DVec2,
    pub point: DVec3,
    /// The outward unit normal.
    pub normal: DVec3,
    /// The area that the point stands for.
    pub weight: f64,
}

/// The points of the edges of `loops`.
pub(super) fn boundary_points(loops: &[Loop], edges: &[Edge]) -> impl Iterator<Item = DVec3> + Clone {
    loops.iter().flat_map(|ring| &ring.coedges).flat_map(|c| edges[c.edge.index()].points())
}

impl Face {
    /// The error says what is wrong with the face.
    pub(super) fn new(
        id: EntityId,
        surface: Surface,
        outward: bool,
        mut loops: Vec<Loop>,
        edges: &[Edge],
        fit: f64,
    ) -> Result<Self, String> {
        let own = loops.iter().flat_map(|ring| &ring.coedges).map(|c| &edges[c.edge.index()]);
        let longest =
            own.filter(|edge| edge.kind() == CurveKind::Line).max_by(|a, b| a.length.total_cmp(&b.length));
        let along = longest.map_or(DVec3::ZERO, |edge| edge.at(0.5).1);
        let surface = surface.framed_for(boundary_points(&loops, edges), along);
        let trimmed = trim(&surface, outward, &mut loops, edges, fit, Detail::Least)?;
        loops.sort_by_key(|ring| !ring.outer);
        let mut face = Self {
            id,
            surface,
            outward,
            loops,
            region: trimmed.region,
            area: trimmed.area,
            centroid: trimmed.centroid,
            bounds: Aabb::EMPTY,
            samples: OnceLock::new(),
            cells: OnceLock::new(),
        };
        let [x, y, z] = DVec3::AXES.map(|axis| face.extent(edges, axis));
        let bounds = Aabb { min: DVec3::new(x.lo, y.lo, z.lo), max: DVec3::new(x.hi, y.hi, z.hi) };
        let sampled = matches!(face.surface, Surface::Freeform(_));
        face.bounds = bounds.grown(fit + if sampled { 0.03 * bounds.diagonal() } else { 0.0 });
        if !(bounds.min.is_finite() && bounds.max.is_finite() && face.centroid.is_finite()) {
            return Err("has no finite extent".into());
        }
        Ok(face)
    }

    /// Turns the face inside out.
    pub(super) fn flip(&mut self) {
        self.outward ^= true;
        self.loops.iter_mut().for_each(Loop::reverse);
        self.samples.take();
    }

    /// +1 if the natural normal is the outward one, else -1.
    pub fn sense(&self) -> f64 {
        if self.outward { 1.0 } else { -1.0 }
    }

    /// The outward unit normal.
    pub fn normal(&self, uv: DVec2) -> DVec3 {
        self.surface.normal(uv) * self.sense()
    }

    /// The point with its outward unit normal.
    pub fn at(&self, uv: DVec2) -> (DVec3, DVec3) {
        let [point, .., normal] = self.surface.with_normal(uv);
        (point, normal * self.sense())
    }

    /// The outward unit normal at the point of the surface nearest to `point`.
    pub fn normal_near(&self, point: DVec3) -> DVec3 {
        match &self.surface {
            Surface::Plane(frame) => frame.z * self.sense(),
            Surface::Cylinder { frame, .. } => {
                (point - frame.axis().foot(point)).normalize_or(frame.x) * self.sense()
            }
            _ => self.normal(self.surface.locate(point, None)),
        }
    }

    /// The principal curvatures, the lesser first; positive where the face is convex.
    pub fn curvatures(&self, uv: DVec2) -> [f64; 2] {
        let [least, most] = self.surface.curvatures(uv);
        if self.outward { [least, most] } else { [-most, -least] }
    }

    /// The point of the trimmed face that is nearest to `point`.
    pub fn nearest(&self, edges: &[Edge], point: DVec3) -> DVec3 {
        let uv = self.surface.locate(point, None);
        let foot = self.surface.point(uv);
        if self.region.contains(uv) {
            return foot;
        }
        self.nearest_on_edges(edges, point).unwrap_or(foot)
    }

    /// The point of the face's edges that is nearest to `point`.
    pub fn nearest_on_edges(&self, edges: &[Edge], point: DVec3) -> Option<DVec3> {
        // A free curve is slow to search, so only those edges are searched that may be the nearest.
        let own = self.coedges().map(|coedge| &edges[coedge.edge.index()]);
        let ranges: SmallVec<[Interval; 16]> = own.clone().map(|edge| edge.rough_distance(point)).collect();
        let sure = ranges.iter().map(|range| range.hi).fold(f64::INFINITY, f64::min);
        let feet =
            own.zip(ranges).filter(|(_, range)| range.lo <= sure).map(|(edge, _)| edge.nearest(point).0);
        feet.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
    }

    pub fn coedges(&self) -> impl Iterator<Item = &Coedge> + Clone {
        self.loops.iter().flat_map(|ring| &ring.coedges)
    }

    /// The edges that may reach farthest some way: all, but for those of holes in a plane.
    pub fn rim(&self) -> impl Iterator<Item = &Coedge> {
        let flat = matches!(self.surface, Surface::Plane(_));
        self.loops.iter().take_while(move |ring| ring.outer || !flat).flat_map(|ring| &ring.coedges)
    }

    /// Points spread over the inside of the face.
    pub fn samples(&self) -> &[Sample] {
        self.samples.get_or_init(|| self.sample(SAMPLE_LINES))
    }

    /// Points on `lines` lines across the face, and about as many along each.
    pub fn sample(&self, lines: usize) -> Vec<Sample> {
        deadline::check();
        let [across, along] = self.region.bounds;
        let mut samples = Vec::with_capacity(lines * lines);
        for u in across.middles(lines) {
            for span in self.region.spans(u) {
                let count = (span.length() / along.length() * lines as f64 - 1e-6).ceil().max(1.0);
                let cell = span.length() / count * across.length() / lines as f64;
                samples.extend(span.middles(count as usize).map(|v| {
                    let uv = DVec2::new(u, v);
                    let [point, du, dv, normal] = self.surface.with_normal(uv);
                    Sample { uv, point, normal: normal * self.sense(), weight: cell * du.cross(dv).length() }
                }));
            }
        }
        samples
    }

    /// The range of `point · direction` over the face. It is exact, but for a bulge in the middle
    /// of a free surface, which is sampled.
    pub fn extent(&self, edges: &[Edge], direction: DVec3) -> Interval {
        deadline::check();
        let extent = self
            .rim()
            .fold(Interval::EMPTY, |all, coedge| all.union(edges[coedge.edge.index()].extent(direction)));
        let inside = |extent: Interval, uv: DVec2| match self.region.contains(uv) {
            true => extent.with(self.surface.point(uv).dot(direction)),
            false => extent,
        };
        match &self.surface {
            Surface::Plane(_) | Surface::Cylinder { .. } => extent,
            Surface::Cone { frame, .. } if self.region.bounds[1].lo <= 0.0 => {
                extent.with(frame.origin.dot(direction))
            }
            Surface::Cone { .. } => extent,
            Surface::Sphere { frame, .. } | Surface::Torus { frame, .. } => {
                // The places where the normal is along `direction`.
                let local = frame.local_vector(direction);
                let (u, v) = (local.y.atan2(local.x), local.z.atan2(local.truncate().length()));
                let half = std::f64::consts::PI;
                let peaks =
                    [[u, v], [u + half, -v], [u, v - half.copysign(v)], [u + half, half.copysign(v) - v]];
                peaks.into_iter().map(DVec2::from).fold(extent, inside)
            }
            Surface::Freeform(_) => {
                self.samples().iter().fold(extent, |all, s| all.with(s.point.dot(direction)))
            }
        }
    }
}
