//! The nominal geometry of a gauge, with its extent. Lengths are mm and angles radians.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::Gauge;
use crate::brep::Surface;
use crate::graph::{Aag, Filling, PatchId};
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
    /// It runs `length` along `z` from the origin.
    Cylinder {
        frame: Frame,
        radius: f64,
        length: f64,
        sweep: f64,
        hollow: bool,
    },
    /// It widens along `z` from its apex at the origin.
    Cone {
        frame: Frame,
        half_angle: f64,
        heights: Interval,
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
                let (heights, start) = (extent(z), frame.origin - z * frame.origin.dot(z));
                let (frame, sweep) = swept(start + z * heights.lo, z);
                Self::Cylinder { frame, radius, length: heights.length(), sweep, hollow }
            }
            Surface::Cone { frame, half_angle } => {
                let (levels, apex) = (extent(frame.z), frame.origin.dot(frame.z));
                Self::Cone {
                    frame,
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

    /// The radius of a cylinder, a sphere or a torus's tube.
    pub fn radius(&self) -> Option<f64> {
        match *self {
            Self::Cylinder { radius, .. }
            | Self::Sphere { radius, .. }
            | Self::Torus { minor: radius, .. } => Some(radius),
            _ => None,
        }
    }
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
