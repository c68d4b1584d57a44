//! Follows a loop of edges through the parameter plane of a surface.
//!
//! Points along each edge are projected onto the surface, each search starting from its neighbour's
//! result. A periodic parameter is unwrapped by taking the value nearest to the one before. The chords
//! between the points miss a little area beside a curved edge, which is made up by taking each three
//! points as a parabola.

use glam::{DVec2, DVec3, DVec4};

use super::{Detail, Segment};
use crate::brep::closure::Closure;
use crate::brep::{CurveKind, Edge, Loop, Surface};
use crate::math::{Aabb, Axis, Interval};

/// A loop in parameters, with the face on its left. It never jumps at a seam, so on a closed
/// surface its last point may lie a whole cycle from its first.
pub(super) struct Path {
    pub points: Vec<DVec2>,
    /// The moments of what lies between the chords and the true curves.
    pub chord_correction: DVec4,
}

impl Path {
    pub fn trace(
        surface: &Surface,
        closure: Closure,
        ring: &Loop,
        edges: &[Edge],
        outward: bool,
        fit: f64,
        detail: Detail,
    ) -> Result<Self, String> {
        let mut path = Self { points: Vec::new(), chord_correction: DVec4::ZERO };
        let mut points: Vec<DVec3> = Vec::new();
        path.points.reserve(
            ring.coedges.iter().map(|coedge| edges[coedge.edge.index()].points().len()).sum::<usize>() + 1,
        );
        for coedge in &ring.coedges {
            let edge = &edges[coedge.edge.index()];
            let spaced = |count: usize| Interval::new(0.0, 1.0).steps(count).map(|share| edge.at(share).0);
            points.clear();
            let few = (detail == Detail::Least).then(|| on_parameter_line(surface, edge)).flatten();
            let is_straight = few.is_some();
            match surface {
                Surface::Freeform(_) if edge.points().len() < 9 => points.extend(spaced(8)),
                Surface::Plane(_) if edge.kind() == CurveKind::Line && detail == Detail::Least => {
                    points.extend(edge.corners())
                }
                Surface::Plane(_) => points.extend(edge.points()),
                _ if let Some(few) = few => points.extend(few),
                // Few points do on a ruling or a parallel, but not on a slanted cut.
                _ if edge.kind() == CurveKind::Other && edge.points().len() < 5 => points.extend(spaced(4)),
                _ => points.extend(edge.points()),
            }
            if !coedge.forward {
                points.reverse();
            }
            let first = path.points.len();
            if let Surface::Plane(frame) = surface {
                path.points.extend(points.iter().map(|&point| frame.flatten(point)));
            } else {
                for uv in project(surface, closure, &points, path.points.last().copied(), fit) {
                    path.push(uv, closure);
                }
            }
            let middle = points.len() / 2;
            let deviation = match surface {
                Surface::Plane(frame) => {
                    frame.local(points[middle].midpoint(points[(points.len() - 1) / 2])).z.abs()
                }
                _ => surface.point(path.points[first + middle]).distance(points[middle]),
            };
            if deviation > 10.0 * fit && deviation > 0.5 + 0.05 * Aabb::of(points.iter().copied()).diagonal()
            {
                return Err(format!("has an edge that lies {deviation:.3} mm off its surface"));
            }
            for arc in path.points[first..].windows(3).step_by(2) {
                // Archimedes: a parabola exceeds its two half chords by a third of their triangle.
                let extra = (arc[1] - arc[0]).perp_dot(arc[2] - arc[0]) / 6.0;
                if extra.abs() > 1e-14 && !is_straight {
                    let [point, du, dv] = surface.at(arc[1]);
                    path.chord_correction += point.extend(1.0) * extra * du.cross(dv).length();
                }
            }
        }
        if let Some(&start) = path.points.first() {
            path.push(start, closure);
        }
        if !outward {
            path.reverse();
        }
        Ok(path)
    }

    fn push(&mut self, mut uv: DVec2, closure: Closure) {
        if let Some(last) = self.points.last() {
            for (i, cycle) in [closure.u_cycle, closure.v_cycle].into_iter().enumerate() {
                if let Some(cycle) = cycle.filter(|cycle| (uv[i] - last[i]).abs() >= cycle / 2.0) {
                    uv[i] -= ((uv[i] - last[i]) / cycle).round() * cycle;
                }
            }
        }
        self.points.push(uv);
    }

    pub fn reverse(&mut self) {
        self.points.reverse();
        self.chord_correction = -self.chord_correction;
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        self.points.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[a, b]| a != b)
    }

    /// Whether the loop goes round the surface.
    pub fn winds(&self) -> bool {
        self.points.first().zip(self.points.last()).is_some_and(|(a, b)| a.distance(*b) > 1e-9)
    }

    /// The signed area in parameters between the loop and the line `v = floor`.
    pub fn area_above(&self, floor: f64) -> f64 {
        self.segments().map(|[a, b]| (a.x - b.x) * (a.y.midpoint(b.y) - floor)).sum()
    }

    pub fn bounds(&self) -> [Interval; 2] {
        [0, 1].map(|i| Interval::of(self.points.iter().map(|point| point[i])))
    }
}

/// A few points of a circle that is a parallel of a round surface, or a meridian of a torus.
fn on_parameter_line<'a>(surface: &Surface, edge: &'a Edge) -> Option<impl Iterator<Item = DVec3> + use<'a>> {
    let meridian = || {
        let Surface::Torus { frame, major, minor } = surface else { return None };
        let out = frame.flatten(edge.points().nth(1)?).try_normalize().filter(|_| *major > 1.001 * minor)?;
        edge.points_about(&Axis {
            origin: frame.lift(out * major),
            direction: frame.y * out.x - frame.x * out.y,
        })
    };
    edge.points_about(&surface.axis()?).or_else(meridian)
}

/// The parameters of an edge's points, found from its middle outwards, because its ends may be
/// poles. There one parameter is free, and keeps the value with which the edge arrives.
fn project(
    surface: &Surface,
    closure: Closure,
    points: &[DVec3],
    near: Option<DVec2>,
    fit: f64,
) -> Vec<DVec2> {
    let free = match surface {
        Surface::Freeform(freeform) => Some(freeform.domain.map(Interval::length)),
        _ if closure.floor.is_some() => Some([1.0, f64::INFINITY]),
        _ => None,
    };
    let middle = points.len() / 2;
    let first = match surface {
        Surface::Freeform(freeform) => freeform.locate_surely(points[middle], near),
        _ => surface.locate(points[middle], near),
    };
    let mut places = vec![first; points.len()];
    let outwards = (middle + 1..points.len()).map(|i| (i, i - 1));
    for (i, from) in outwards.chain((0..middle).rev().map(|i| (i, i + 1))) {
        places[i] = surface.locate(points[i], Some(places[from]));
        if let Some(spans) = free
            && (i == 0 || i + 1 == points.len())
        {
            let ([_, here @ ..], [_, before @ ..]) = (surface.at(places[i]), surface.at(places[from]));
            for axis in 0..2 {
                let (circumference, shrinks) =
                    (here[axis].length() * spans[axis], here[axis].length() / before[axis].length());
                if shrinks < 0.01 || (circumference < fit && shrinks < 0.5) {
                    places[i][axis] = places[from][axis];
                }
            }
        }
    }
    places
}
