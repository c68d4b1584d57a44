//! The radius of the rolling ball that leaves a face, as in a fillet.
//!
//! A free-form face is such a blend if its parameter lines in one direction are circles whose centres lie
//! along the surface's normals. The radius may change from one circle to the next.

use glam::{DVec2, DVec3};

use super::{Face, Surface, recover};
use crate::math::Interval;

/// How much the sections' radii may differ, as a share. Exporters only approximate such blends.
const SPREAD: f64 = 0.005;

impl Face {
    /// The radius of the ball that would leave this surface, positive if the face is convex.
    pub fn ball_radius(&self) -> Option<f64> {
        match self.surface {
            Surface::Cylinder { radius, .. }
            | Surface::Sphere { radius, .. }
            | Surface::Torus { minor: radius, .. } => Some(radius * self.sense()),
            Surface::Freeform(_) => radius(self),
            Surface::Plane(_) | Surface::Cone { .. } => None,
        }
    }

    /// The least and greatest radius of a free-form blend whose sections are circles.
    pub fn blend_radii(&self) -> Option<Interval> {
        matches!(self.surface, Surface::Freeform(_)).then(|| radii(self))?
    }
}

/// The radius, if one family of parameter lines are circles of one size that curve as the surface
/// does. It is positive where the face is convex.
fn radius(face: &Face) -> Option<f64> {
    let [us, vs] = face.region.bounds;
    let family = |across: Interval, along: Interval, uv: fn(f64, f64) -> DVec2| {
        let sections = along.middles(5).map(|t| section(face, across.steps(8).map(|s| uv(s, t))));
        let mut radii: Vec<f64> = sections.collect::<Option<_>>()?;
        radii.sort_unstable_by(f64::total_cmp);
        let middle = face.curvatures(uv(across.at(0.5), along.at(0.5)));
        let curvature_agrees =
            middle.iter().any(|curvature| (curvature * radii[2] - 1.0).abs() <= 8.0 * SPREAD);
        (curvature_agrees && radii[4] - radii[0] <= SPREAD * radii[2].abs()).then_some(radii[2])
    };
    let found = [family(us, vs, DVec2::new), family(vs, us, |s, t| DVec2::new(t, s))];
    found.into_iter().flatten().min_by(|a, b| a.abs().total_cmp(&b.abs()))
}

/// The least and greatest radius, if one family of parameter lines are circles that all curve one way.
fn radii(face: &Face) -> Option<Interval> {
    let [us, vs] = face.region.bounds;
    let family = |across: Interval, along: Interval, uv: fn(f64, f64) -> DVec2| {
        let sections = along.steps(48).map(|t| section(face, across.steps(8).map(|s| uv(s, t))));
        let signed = Interval::of(sections.collect::<Option<Vec<f64>>>()?);
        (!signed.contains(0.0)).then(|| Interval::of([signed.lo.abs(), signed.hi.abs()]))
    };
    let found = [family(us, vs, DVec2::new), family(vs, us, |s, t| DVec2::new(t, s))];
    found.into_iter().flatten().min_by(|a, b| a.hi.total_cmp(&b.hi))
}

fn section(face: &Face, line: impl Iterator<Item = DVec2>) -> Option<f64> {
    let (places, points): (Vec<DVec2>, Vec<DVec3>) = line.map(|uv| (uv, face.surface.point(uv))).unzip();
    // Through both ends and the middle, where an approximated arc is best.
    let (frame, radius) = recover::circle(&[points[0], points[4], points[8]], f64::INFINITY)?;
    let outward = |i: usize| (points[i] - frame.origin).dot(face.normal(places[i])) / radius;
    let round = points.iter().all(|p| (p.distance(frame.origin) - radius).abs() <= 0.002 * radius);
    (round && (1..8).all(|i| outward(i).abs() > 0.99)).then(|| radius * outward(4).signum())
}
