//! Closed outlines of lines and arcs, and the tools that the kernel sweeps from them.

use arris::Control;
use arris::geom::profile::{Profile, ProfileLoop, ProfileSegment};
use arris::math::{Point2, Point3, Vec3};
use arris::ops;
use arris::topo::{Body, Edge, Model};
use glam::{DVec2, DVec3};

use crate::math::Frame;

#[derive(Clone, Debug)]
pub(super) enum Outline {
    Circle(DVec2, f64),
    /// Each corner, with a point of the arc to the next one if that side is no line.
    Path(Vec<(DVec2, Option<DVec2>)>),
}

impl Outline {
    pub fn polygon(corners: impl IntoIterator<Item = impl Into<DVec2>>) -> Self {
        Self::Path(corners.into_iter().map(|corner| (corner.into(), None)).collect())
    }

    pub fn rectangle(lo: DVec2, hi: DVec2) -> Self {
        Self::polygon([[lo.x, lo.y], [hi.x, lo.y], [hi.x, hi.y], [lo.x, hi.y]])
    }

    /// A circle as two arcs, as many exporters write a bore.
    pub fn halves(centre: DVec2, radius: f64) -> Self {
        Self::Path([radius, -radius].map(|r| (centre + DVec2::X * r, Some(centre + DVec2::Y * r))).into())
    }

    /// With each corner between two lines rounded; `None` if a side is too short for that.
    pub fn rounded(&self, radius: f64) -> Option<Self> {
        let Self::Path(corners) = self else { return None };
        let at = |i: usize| corners[i % corners.len()];
        let mut path = Vec::new();
        for i in corners.len()..2 * corners.len() {
            let ((before, arc_in), (corner, arc_out), after) = (at(i - 1), at(i), at(i + 1).0);
            if arc_in.or(arc_out).is_some() {
                path.push((corner, arc_out));
                continue;
            }
            let (back, on) = ((before - corner).normalize(), (after - corner).normalize());
            let half = back.angle_to(on).abs() / 2.0;
            let setback = radius / half.tan();
            if setback > 0.47 * corner.distance(before).min(corner.distance(after)) {
                return None;
            }
            let via = corner + (back + on).normalize() * (radius / half.sin() - radius);
            path.extend([(corner + back * setback, Some(via)), (corner + on * setback, None)]);
        }
        Some(Self::Path(path))
    }

    /// With `y` negated.
    pub fn mirrored(&self) -> Self {
        let flip = |point: DVec2| point.with_y(-point.y);
        match self {
            Self::Circle(centre, radius) => Self::Circle(flip(*centre), *radius),
            Self::Path(corners) => {
                Self::Path(corners.iter().map(|(at, via)| (flip(*at), via.map(flip))).collect())
            }
        }
    }

    /// The corners of an anticlockwise outline, the other way round.
    pub fn clockwise(&self) -> Vec<(DVec2, Option<DVec2>)> {
        match self {
            Self::Circle(centre, radius) => Self::halves(*centre, *radius).clockwise(),
            Self::Path(corners) => {
                let before = |place: usize| corners[(place + corners.len() - 1) % corners.len()];
                (0..corners.len()).rev().map(|place| (corners[place].0, before(place).1)).collect()
            }
        }
    }

    fn to_kernel(&self) -> ProfileLoop {
        let flat = |point: DVec2| Point2::new(point.x, point.y);
        match self {
            Self::Circle(centre, radius) => ProfileLoop::Circle { center: flat(*centre), radius: *radius },
            Self::Path(corners) => {
                let segment = |(from, to): (&(DVec2, Option<DVec2>), &(DVec2, _))| match from.1 {
                    Some(via) => ProfileSegment::ArcTo { to: flat(to.0), via: flat(via) },
                    None => ProfileSegment::LineTo(flat(to.0)),
                };
                let segments = corners.iter().zip(corners.iter().cycle().skip(1)).map(segment).collect();
                ProfileLoop::Path { start: flat(corners[0].0), segments }
            }
        }
    }
}

/// A solid to cut away or to add.
#[derive(Clone, Debug)]
pub(super) enum Tool {
    /// The first outline, less the others, from `top` down to `bottom` along the frame's `z`.
    Prism { frame: Frame, outlines: Vec<Outline>, top: f64, bottom: f64, ease: Option<EdgeFinish> },
    /// An outline in radius and height, turned about the frame's `z`.
    Turned { frame: Frame, profile: Outline },
    /// Likewise, from the frame's `x` and only through `angle`.
    Sector { frame: Frame, profile: Outline, angle: f64 },
}

/// What is done to the edges round a prism's bottom.
#[derive(Clone, Copy, Debug)]
pub(super) enum EdgeFinish {
    Round(f64),
    Chamfer(f64),
}

impl EdgeFinish {
    pub fn apply(
        self,
        model: &mut Model,
        body: Body,
        edges: &[Edge],
    ) -> Result<(Body, arris::topo::Provenance), ops::OpError> {
        match self {
            Self::Round(radius) => ops::fillet(model, body, edges, radius, &Control::NONE),
            Self::Chamfer(size) => ops::chamfer(model, body, edges, size, &Control::NONE),
        }
    }
}

fn vector(v: DVec3) -> Vec3 {
    Vec3::new(v.x, v.y, v.z)
}

fn profile(origin: DVec3, z: DVec3, x: DVec3, outlines: &[Outline]) -> Option<Profile> {
    let plane = arris::math::Frame::new(Point3::from(vector(origin)), vector(z), vector(x)).ok()?;
    let (outer, holes) = outlines.split_first()?;
    Some(Profile { plane, outer: outer.to_kernel(), holes: holes.iter().map(Outline::to_kernel).collect() })
}

fn revolve(model: &mut Model, frame: &Frame, outline: &Outline, angle: f64) -> Option<Body> {
    let profile = profile(frame.origin, -frame.y, frame.x, std::slice::from_ref(outline))?;
    let axis = arris::math::Axis::new(Point3::from(vector(frame.origin)), vector(frame.z)).ok()?;
    Some(ops::revolve(model, &profile, axis, angle, &Control::NONE).ok()?.0)
}

/// Five points along each edge of a body.
pub(super) fn edge_points(model: &Model, body: Body) -> Vec<(Edge, [DVec3; 5])> {
    let sample = |edge: Edge| {
        let (curve, range) = model.edge(edge.id).ok()?.curve()?;
        let curve = model.curve(curve).ok()?;
        let at = |share: f64| curve.point(range.lerp(share));
        Some((edge, [0.0, 0.25, 0.5, 0.75, 1.0].map(at).map(|p| DVec3::new(p.x, p.y, p.z))))
    };
    model.edges(body).unwrap_or_default().into_iter().filter_map(sample).collect()
}

impl Tool {
    pub fn prism(frame: Frame, outline: Outline, top: f64, bottom: f64) -> Self {
        Self::Prism { frame, outlines: vec![outline], top, bottom, ease: None }
    }

    pub fn frame(&self) -> Frame {
        let (Self::Prism { frame, .. } | Self::Turned { frame, .. } | Self::Sector { frame, .. }) = self;
        *frame
    }

    pub fn build(&self, model: &mut Model) -> Option<Body> {
        match self {
            Self::Prism { frame, outlines, top, bottom, ease } => {
                let profile = profile(frame.origin + frame.z * bottom, frame.z, frame.x, outlines)?;
                let body =
                    ops::extrude(model, &profile, vector(frame.z), top - bottom, &Control::NONE).ok()?.0;
                let Some(ease) = ease else { return Some(body) };
                let low =
                    |points: &[DVec3; 5]| points.iter().all(|&p| (frame.local(p).z - bottom).abs() < 1e-6);
                let rim: Vec<Edge> =
                    edge_points(model, body).into_iter().filter(|e| low(&e.1)).map(|e| e.0).collect();
                Some(ease.apply(model, body, &rim).ok()?.0)
            }
            Self::Turned { frame, profile } => revolve(model, frame, profile, std::f64::consts::TAU),
            Self::Sector { frame, profile, angle } => revolve(model, frame, profile, *angle),
        }
    }
}
