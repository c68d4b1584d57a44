//! The nominal geometry of a gauge, with its extent. Lengths are mm and angles radians.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::Gauge;
use crate::brep::Surface;
use crate::graph::{Aag, Convexity, Filling, PatchId};
use crate::math::{Axis, Frame, Interval, angle_between, canonical_direction, planar, widest_gap};

/// Round shapes lie about their frame's `z`, and sweep from its `x`. `hollow` is true of a bore or a slot.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    /// `z` is the outward normal, and `x` the long way.
    Plane(Frame),
    /// The frame is the mid-plane, with `x` the long way. `width` holds at its origin.
    Planes {
        frame: Frame,
        width: f64,
        extents: DVec2,
        hollow: bool,
        lean: Option<Lean>,
    },
    /// It runs `length` along `z` from the origin, which is at the open end of a blind one.
    Cylinder {
        frame: Frame,
        radius: f64,
        length: f64,
        sweep: f64,
        hollow: bool,
        /// How many of a hollow one's ends are closed by a floor or a drill point.
        closed_ends: usize,
    },
    /// It widens along `z` from its apex at the origin.
    Cone {
        frame: Frame,
        half_angle: f64,
        heights: Interval,
        sweep: f64,
        hollow: bool,
    },
    /// Latitude goes round the tube, from its outer equator towards `z`.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
        sweep: f64,
        latitudes: Interval,
        hollow: bool,
    },
    Sphere {
        centre: DVec3,
        radius: f64,
        hollow: bool,
    },
    /// A cut across a free-form blend, through three of its points.
    Arc {
        frame: Frame,
        radius: f64,
        sweep: f64,
        hollow: bool,
    },
    /// One point of a face; the direction is the outward normal.
    Point(Axis),
    Other,
}

/// How two planes that are not parallel part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lean {
    /// Between each and the mid-plane.
    pub angle: f64,
    /// The way in which the width grows.
    pub opening: DVec3,
}

impl Shape {
    /// Two sides that are not planes have no one shape.
    pub fn of(graph: &Aag<'_>, gauge: &Gauge) -> Self {
        match gauge {
            Gauge::Surface(faces) => Self::of_surface(graph, faces),
            Gauge::Sides(sides, filling) => planes(graph, sides, *filling),
            Gauge::Blend(_) => None,
        }
        .unwrap_or(Self::Other)
    }

    fn of_surface(graph: &Aag<'_>, faces: &[PatchId]) -> Option<Self> {
        let lead = graph.lead(*faces.first()?);
        let hollow = !lead.outward;
        let extent = |way: DVec3| {
            faces.iter().map(|&face| graph.extent(face, way)).fold(Interval::EMPTY, Interval::union)
        };
        // The frame about `z` whose `x` is where the faces begin, and how far they go round.
        let swept = |origin: DVec3, z: DVec3| {
            let frame = Frame::about(origin, z);
            let arc = arc(graph, faces, |point| frame.flatten(point));
            (Frame::new(origin, z, frame.radial(arc.lo).0), arc.length())
        };
        Some(match lead.surface {
            Surface::Plane(_) => {
                let points = faces.iter().flat_map(|&face| graph.edge_points(face));
                Self::Plane(long_frame(lead.centroid, graph.normal(faces[0])?, points))
            }
            Surface::Cylinder { frame, radius } => {
                let z = canonical_direction(frame.z);
                let closed = [-z, z].map(|way| hollow && is_closed(graph, faces, way));
                let z = if closed == [true, false] { -z } else { z };
                let closed_ends = closed.into_iter().filter(|&closed| closed).count();
                let (heights, start) = (extent(z), frame.origin - z * frame.origin.dot(z));
                let (frame, sweep) = swept(start + z * heights.lo, z);
                Self::Cylinder { frame, radius, length: heights.length(), sweep, hollow, closed_ends }
            }
            Surface::Cone { frame, half_angle } => {
                let (levels, apex) = (extent(frame.z), frame.origin.dot(frame.z));
                let (frame, sweep) = swept(frame.origin, frame.z);
                Self::Cone {
                    frame,
                    sweep,
                    half_angle,
                    heights: Interval::new((levels.lo - apex).max(0.0), levels.hi - apex),
                    hollow,
                }
            }
            Surface::Torus { frame, major, minor } if major > 0.0 => {
                let (frame, sweep) = swept(frame.origin, canonical_direction(frame.z));
                let in_tube =
                    |point: DVec3| DVec2::new(frame.flatten(point).length() - major, frame.local(point).z);
                Self::Torus { frame, major, minor, sweep, latitudes: arc(graph, faces, in_tube), hollow }
            }
            Surface::Sphere { frame, radius } => Self::Sphere { centre: frame.origin, radius, hollow },
            _ => return None,
        })
    }

    /// The arc from the first point through the second to the third.
    pub fn arc_through([a, b, c]: [DVec3; 3], hollow: bool) -> Option<Self> {
        let (first, second) = (b - a, c - a);
        let square = first.cross(second);
        let reach =
            square.cross(first) * second.length_squared() + second.cross(square) * first.length_squared();
        let centre = a + reach / (2.0 * square.length_squared());
        let frame = Frame::new(centre, square.try_normalize()?, a - centre);
        let sweep = frame.flatten(c).to_angle().rem_euclid(TAU);
        Some(Self::Arc { frame, radius: a.distance(centre), sweep, hollow })
    }

    /// The radius of a cylinder, a sphere, an arc or a torus's tube.
    pub fn radius(&self) -> Option<f64> {
        match *self {
            Self::Cylinder { radius, .. }
            | Self::Sphere { radius, .. }
            | Self::Arc { radius, .. }
            | Self::Torus { minor: radius, .. } => Some(radius),
            _ => None,
        }
    }
}

/// Whether a hollow cylinder ends, going one way, in an inside corner with a face across its axis.
fn is_closed(graph: &Aag<'_>, faces: &[PatchId], way: DVec3) -> bool {
    let middle = Interval::of(faces.iter().map(|&face| graph.extent(face, way).at(0.5))).at(0.5);
    faces.iter().flat_map(|&face| graph.borders(face)).any(|border| {
        let is_inside = border.crease.convexity != Convexity::Convex;
        let looks_back = graph.normal(border.beyond).is_some_and(|normal| normal.dot(way) < -0.5);
        is_inside && looks_back && graph.body.edge(border.crease.joint.edge).at(0.5).0.dot(way) > middle
    })
}

fn long_frame(origin: DVec3, z: DVec3, points: impl Iterator<Item = DVec3>) -> Frame {
    let frame = Frame::about(DVec3::ZERO, z);
    let along = planar::long_direction(points.map(|point| frame.flatten(point)).collect());
    Frame::new(origin, z, along.map_or(frame.x, |along| canonical_direction(frame.lift(along))))
}

/// The angles that faces cover, as `flatten` shows them.
fn arc(graph: &Aag<'_>, faces: &[PatchId], flatten: impl Fn(DVec3) -> DVec2) -> Interval {
    let mut arcs = Vec::new();
    let mut follow = |line: &mut dyn Iterator<Item = DVec3>| {
        let flats: Vec<DVec2> =
            line.map(&flatten).filter(|flat| flat.length() > graph.body.tolerance.fit).collect();
        arcs.extend(flats.windows(2).map(|pair| {
            Interval::of([pair[0].to_angle(), pair[0].to_angle() + pair[0].angle_to(pair[1])]).grown(1e-9)
        }));
    };
    for face in faces.iter().flat_map(|&face| graph.faces_of(face)) {
        face.coedges().for_each(|coedge| follow(&mut graph.body.edge(coedge.edge).points()));
        // A ring between two circles has no edge across it.
        for u in face.region.bounds[0].middles(3) {
            for span in face.region.spans(u) {
                follow(&mut span.steps(8).map(|v| face.surface.point(DVec2::new(u, v))));
            }
        }
    }
    widest_gap(arcs.into_iter(), TAU)
        .map_or(Interval::new(0.0, TAU), |gap| Interval::new(gap.hi, gap.lo + TAU))
}

fn planes(graph: &Aag<'_>, sides: &[Vec<PatchId>; 2], filling: Filling) -> Option<Shape> {
    let [near, far] = [graph.plane_normal(sides[0][0])?, graph.plane_normal(sides[1][0])?];
    let gaps: Vec<_> =
        sides[0].iter().flat_map(|&a| sides[1].iter().filter_map(move |&b| graph.gap(a, b))).collect();
    let outline = || gaps.iter().flat_map(|gap| gap.outline.iter().copied());
    let frame = long_frame(outline().next()?, canonical_direction((near - far).normalize()), outline());
    let [xs, ys] = [0, 1].map(|i| Interval::of(outline().map(|point| frame.flatten(point)[i])));
    let mut origin = frame.lift(DVec2::new(xs.at(0.5), ys.at(0.5)));
    let width = gaps.iter().map(|gap| gap.sampled.range).fold(Interval::EMPTY, Interval::union).at(0.5);
    let angle = angle_between(near, -far) / 2.0;
    let lean = (2.0 * angle > graph.body.tolerance.angle).then(|| {
        let opening = (near + far).normalize() * filling.sign();
        let here = 2.0 * (graph.patch(sides[0][0]).centroid - origin).dot(near).abs() / angle.cos();
        origin += opening * (width - here) / (2.0 * angle.tan());
        Lean { angle, opening }
    });
    let (extents, hollow) = (DVec2::new(xs.length(), ys.length()), filling == Filling::Air);
    Some(Shape::Planes { frame: Frame { origin, ..frame }, width, extents, hollow, lean })
}
