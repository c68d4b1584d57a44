//! Curves in space.

use std::f64::consts::TAU;

use glam::DVec3;
use truck_geometry::prelude::{ParametricCurve, Point3, Vector3};

use super::spline::{self, Knots, SplineCurve};
use crate::math::{Axis, Frame, Interval};

#[derive(Clone, Debug)]
pub(crate) enum Curve {
    Line(Axis),
    /// A circle, if both radii are one.
    Ellipse {
        frame: Frame,
        x_radius: f64,
        y_radius: f64,
    },
    Hyperbola {
        frame: Frame,
        x_radius: f64,
        y_radius: f64,
    },
    Parabola {
        frame: Frame,
        focal: f64,
    },
    Spline {
        curve: Box<SplineCurve>,
        closed: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum CurveKind {
    Line,
    Circle,
    Other,
}

impl Curve {
    pub fn circle(frame: Frame, radius: f64) -> Self {
        Self::Ellipse { frame, x_radius: radius, y_radius: radius }
    }

    /// A spline whose ends lie within `gap` of each other is closed.
    pub fn spline(curve: SplineCurve, gap: f64) -> Self {
        let domain = Knots::of_curve(&curve).domain();
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|s| spline::on_curve(&curve, domain.at(s)).0);
        let closed = start.distance(end) <= gap.min(0.01 * start.distance(middle));
        Self::Spline { curve: Box::new(curve), closed }
    }

    pub fn kind(&self) -> CurveKind {
        match self {
            Self::Line(_) => CurveKind::Line,
            Self::Ellipse { x_radius, y_radius, .. } if x_radius == y_radius => CurveKind::Circle,
            _ => CurveKind::Other,
        }
    }

    /// `None` for a curve without ends.
    pub fn domain(&self) -> Option<Interval> {
        match self {
            Self::Ellipse { .. } => Some(Interval::new(0.0, TAU)),
            Self::Spline { curve, .. } => Some(Knots::of_curve(curve).domain()),
            _ => None,
        }
    }

    pub fn cycle(&self) -> Option<f64> {
        let open = matches!(self, Self::Spline { closed: false, .. });
        self.domain().filter(|_| !open).map(Interval::length)
    }

    /// How many pieces of simple shape the curve has.
    pub fn pieces(&self) -> usize {
        match self {
            Self::Line(_) => 1,
            Self::Spline { curve, .. } => Knots::of_curve(curve).spans().count(),
            _ => 8,
        }
    }

    /// Where a spline's spans meet, strictly within `range` and ascending.
    pub fn knots_within(&self, range: Interval) -> Vec<f64> {
        let Self::Spline { curve, .. } = self else { return Vec::new() };
        let (knots, inside) = (Knots::of_curve(curve), range.grown(-1e-6 * range.length()));
        let turns = self.cycle().map_or(vec![0.0], |cycle| vec![-cycle, 0.0, cycle]);
        let starts = turns.iter().flat_map(|turn| knots.spans().map(move |span| span.lo + turn));
        starts.filter(|&t| inside.contains(t)).collect()
    }

    /// The point and the first derivative.
    pub fn at(&self, t: f64) -> (DVec3, DVec3) {
        let in_plane = |frame: &Frame, point: [f64; 2], [dx, dy]: [f64; 2]| {
            (frame.lift(point.into()), frame.x * dx + frame.y * dy)
        };
        match self {
            Self::Line(line) => (line.at(t), line.direction),
            Self::Ellipse { frame, x_radius: a, y_radius: b } => {
                let (sin, cos) = t.sin_cos();
                in_plane(frame, [a * cos, b * sin], [-a * sin, b * cos])
            }
            Self::Hyperbola { frame, x_radius: a, y_radius: b } => {
                in_plane(frame, [a * t.cosh(), b * t.sinh()], [a * t.sinh(), b * t.cosh()])
            }
            Self::Parabola { frame, focal: f } => {
                in_plane(frame, [f * t * t, 2.0 * f * t], [2.0 * f * t, 2.0 * f])
            }
            Self::Spline { curve, closed } => {
                let domain = Knots::of_curve(curve).domain();
                spline::on_curve(curve, if *closed && !domain.contains(t) { domain.wrap(t) } else { t })
            }
        }
    }

    pub fn point(&self, t: f64) -> DVec3 {
        self.at(t).0
    }

    /// The parameter of `point`, which lies on or near the curve.
    pub fn locate(&self, point: DVec3) -> f64 {
        match self {
            Self::Line(line) => (point - line.origin).dot(line.direction),
            Self::Ellipse { frame, x_radius, y_radius } => {
                let flat = frame.flatten(point);
                (flat.y / y_radius).atan2(flat.x / x_radius)
            }
            Self::Hyperbola { frame, y_radius, .. } => (frame.flatten(point).y / y_radius).asinh(),
            Self::Parabola { frame, focal } => frame.flatten(point).y / (2.0 * focal),
            Self::Spline { curve, .. } => self.locate_on_spline(Knots::of_curve(curve), point),
        }
    }

    /// Samples each knot span, descends from the six samples nearest to `point`, and takes the best
    /// result.
    fn locate_on_spline(&self, knots: Knots<'_>, point: DVec3) -> f64 {
        let domain = knots.domain();
        let miss = |t: f64| self.point(t).distance_squared(point);
        if let Some(end) = [domain.lo, domain.hi].into_iter().find(|&t| miss(t) < 1e-14) {
            return end;
        }
        let mut seeds: Vec<(f64, f64, Interval)> = (knots.spans())
            .flat_map(|span| span.middles(knots.degree + 1).map(move |t| (miss(t), t, span)))
            .collect();
        seeds.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let refined = seeds.into_iter().take(6).map(|(_, t, span)| {
            let near = span.grown(span.length());
            self.descend(point, t, Interval::new(near.lo.max(domain.lo), near.hi.min(domain.hi)))
        });
        refined.min_by(|&a, &b| miss(a).total_cmp(&miss(b))).unwrap_or(domain.lo)
    }

    /// Gauss-Newton steps from `t` to the parameter within `range` that is nearest to `point`.
    pub fn descend(&self, point: DVec3, mut t: f64, range: Interval) -> f64 {
        for _ in 0..20 {
            let (at, slope) = self.at(t);
            let next = range.clamp(t + (point - at).dot(slope) / slope.length_squared().max(1e-300));
            let settled = (next - t).abs() * slope.length() < 1e-11;
            t = next;
            if settled {
                break;
            }
        }
        t
    }
}

/// Lets truck sweep any of our curves into a surface.
impl ParametricCurve for Curve {
    type Point = Point3;
    type Vector = Vector3;

    fn subs(&self, t: f64) -> Point3 {
        self.point(t).to_array().into()
    }

    fn der(&self, t: f64) -> Vector3 {
        self.at(t).1.to_array().into()
    }

    fn der2(&self, t: f64) -> Vector3 {
        let step = 1e-6 * self.domain().map_or(1.0, Interval::length);
        (self.der(t + step) - self.der(t - step)) / (2.0 * step)
    }
}
