//! Builds the surfaces that a STEP entity leaves ambiguous or unbounded. The points of the face's
//! boundary say which nappe of a cone, which sheet of a torus, or which stretch of a sweep is meant.

use glam::DVec3;

use crate::brep::Surface;
use crate::brep::curve::Curve;
use crate::brep::freeform::Freeform;
use crate::math::{Aabb, Axis, Frame, Interval, least_eigenvector, outer_product};

/// Which way the plane faces is settled later, by the facet's neighbours.
pub(super) fn facet_plane(corners: &[DVec3]) -> Surface {
    let centre = corners.iter().sum::<DVec3>() / corners.len().max(1) as f64;
    let spread = corners.iter().map(|p| outer_product(p - centre, p - centre)).sum();
    Surface::Plane(Frame::about(centre, least_eigenvector(spread)))
}

pub(super) fn cone(frame: Frame, radius: f64, angle: f64, boundary: &[DVec3]) -> Surface {
    if angle.abs() < 1e-9 {
        return Surface::Cylinder { frame, radius };
    }
    let apex = frame.origin - frame.z * radius / angle.tan();
    let side: f64 = boundary.iter().map(|point| (point - apex).dot(frame.z)).sum();
    Surface::Cone { frame: Frame::new(apex, frame.z * side.signum(), frame.x), half_angle: angle.abs() }
}

/// A torus that crosses its axis has an outer sheet like an apple and an inner one like a lemon.
pub(super) fn torus(
    frame: Frame,
    major: f64,
    minor: f64,
    outer: Option<bool>,
    boundary: &[DVec3],
) -> (Surface, bool) {
    let [apple, lemon] = [1.0, -1.0].map(|side| Surface::Torus { frame, major: side * major.abs(), minor });
    if major.abs() < 1e-9 * minor {
        return (Surface::Sphere { frame, radius: minor }, true);
    }
    let deviation = |surface: &Surface| boundary.iter().map(|&point| surface.distance(point)).sum::<f64>();
    let inner = major.abs() < minor && {
        let (from_apple, from_lemon) = (deviation(&apple), deviation(&lemon));
        let clear = (from_apple - from_lemon).abs() > 1e-6 * minor;
        if clear { from_lemon < from_apple } else { outer == Some(false) || major < 0.0 }
    };
    // The plain equation reaches the sheet opposite to its `major` only by turning inside out.
    let agrees = outer.is_some() || inner == (major < 0.0);
    (if inner { lemon } else { apple }, agrees)
}

/// A stretch of a curve without ends that is sure to pass all of `boundary`.
pub(super) fn covering_range(curve: &Curve, boundary: &[DVec3]) -> Interval {
    let bounds = Aabb::of(boundary.iter().copied().chain([curve.point(0.0)]));
    let far = |t: f64| curve.point(t).distance(curve.point(0.0)) > 2.0 * bounds.diagonal();
    let reach = (0..60).map(|power| 0.25 * 1.5f64.powi(power)).find(|&t| far(t)).unwrap_or(1.0);
    Interval::new(-reach, reach)
}

pub(super) fn extruded(
    profile: Curve,
    range: Interval,
    along: DVec3,
    boundary: &[DVec3],
    gap: f64,
) -> Freeform {
    let own = Interval::of(range.steps(32).map(|t| profile.point(t).dot(along)));
    let wanted = Interval::of(boundary.iter().map(|point| point.dot(along)));
    let heights =
        if boundary.is_empty() { own } else { Interval::new(wanted.lo - own.hi, wanted.hi - own.lo) };
    let heights = heights.grown(0.05 * heights.length() + 10.0 * gap);
    Freeform::extruded(profile, [range, heights], along, gap)
}

/// The stretch of `line` that sweeps `boundary` as it turns about `axis`.
pub(super) fn turned_line_range(line: &Axis, axis: &Axis, boundary: &[DVec3]) -> Interval {
    let rise = line.direction.dot(axis.direction);
    let out = line.origin - axis.foot(line.origin);
    let range = Interval::of(boundary.iter().map(|&point| match rise.abs() > 1e-6 {
        true => (point - line.origin).dot(axis.direction) / rise,
        false => {
            let nearest = -out.dot(line.direction);
            let least = (out + line.direction * nearest).length_squared();
            nearest - (axis.distance(point).powi(2) - least).max(0.0).sqrt().copysign(nearest)
        }
    }));
    let size = Aabb::of(boundary.iter().copied()).diagonal();
    if range.is_empty() { Interval::new(0.0, 1.0) } else { range.grown(0.05 * size + 1e-6) }
}
