//! Finds the plane, cylinder, cone, sphere or torus that a free-form surface really is.
//!
//! Exporters often write these as splines. The surface is sampled on a grid, and each kind is fitted in
//! turn, the simplest first. With normals as well as points, each fit is a linear least-squares or
//! eigenvector problem, and needs no first guess. A fit counts only if every sample lies on it and has
//! its normal.

use glam::{DMat3, DVec2, DVec3};

use super::freeform::Freeform;
use super::{Surface, Tolerance};
use crate::math::{Aabb, Frame, Interval, least_eigenvector, outer_product};

/// How far the normals of a surface that is only near its fit may be off, in radians.
const MOST_NORMAL_ERROR: f64 = 0.01;

/// Points about their own mean, with unit normals.
struct Cloud {
    centre: DVec3,
    size: f64,
    samples: Vec<(DVec3, DVec3)>,
}

/// The simple surface, and whether its natural normal agrees with that of `freeform`.
pub(super) fn surface(
    freeform: &Freeform,
    boundary: &[DVec3],
    tolerance: &Tolerance,
) -> Option<(Surface, bool)> {
    let mut domain = freeform.domain;
    if freeform.is_simple_revolution()
        && let Some(&point) = boundary.get(boundary.len() / 3)
    {
        // The whole profile may cross the axis; the stretch by the face says which side counts.
        let v = freeform.locate(point, None).y;
        let [at, round, along] = freeform.at(DVec2::new(0.0, v));
        let reach = (0.5 * round.length() / along.length()).min(0.1 * domain[1].length());
        if reach > 1e-9 && at.is_finite() {
            domain[1] = Interval::of([v - reach, v + reach].map(|v| domain[1].clamp(v)));
        }
    }
    let cloud = Cloud::of(freeform, domain);
    let (exact, mut fits) = (1e-7 * cloud.size + 1e-7, Vec::new());
    for surface in [plane, cylinder, sphere, cone, torus].into_iter().filter_map(|fit| fit(&cloud)) {
        fits.extend(cloud.error(&surface, tolerance.fit).map(|(error, agrees)| (error, surface, agrees)));
        if fits.last().is_some_and(|fit| fit.0 <= exact) {
            break;
        }
    }
    // The simplest shape wins, unless another is far nearer: a shallow arc is no plane.
    let enough = (20.0 * fits.iter().map(|fit| fit.0).reduce(f64::min)?).max(exact);
    fits.into_iter().find(|fit| fit.0 <= enough).map(|fit| (fit.1, fit.2))
}

impl Cloud {
    fn of(freeform: &Freeform, domain: [Interval; 2]) -> Self {
        // Odd counts and a start near the border keep the samples off the knots' pattern.
        let [us, vs] = [0, 1].map(|i| match i == 0 && freeform.is_revolution() {
            true => domain[i].grown(-0.1 * domain[i].length()).steps(4),
            false => {
                domain[i].grown(-0.004 * domain[i].length()).steps((freeform.pieces[i] + 2).clamp(4, 40) | 1)
            }
        });
        let sample = |uv: DVec2| {
            let [point, du, dv] = freeform.at(uv);
            (point, freeform.normal_given(uv, du, dv))
        };
        let mut samples: Vec<_> =
            us.flat_map(|u| vs.clone().map(move |v| DVec2::new(u, v))).map(sample).collect();
        let centre = samples.iter().map(|sample| sample.0).sum::<DVec3>() / samples.len() as f64;
        samples.iter_mut().for_each(|sample| sample.0 -= centre);
        Self { centre, size: Aabb::of(samples.iter().map(|sample| sample.0)).diagonal(), samples }
    }

    fn mean<T>(&self, of: impl Fn(DVec3, DVec3) -> T) -> T
    where
        T: std::iter::Sum + std::ops::Mul<f64, Output = T>,
    {
        self.samples.iter().map(|&(p, n)| of(p, n)).sum::<T>() * (1.0 / self.samples.len() as f64)
    }

    /// The greatest distance from `surface`, if within `limit`, and whether the normals agree.
    fn error(&self, surface: &Surface, limit: f64) -> Option<(f64, bool)> {
        let (mut worst, mut agrees) = (0f64, None);
        for &(point, normal) in &self.samples {
            let uv = surface.locate(point + self.centre, None);
            let [foot, .., fitted] = surface.with_normal(uv);
            let (distance, facing) = (foot.distance(point + self.centre), fitted.dot(normal) > 0.0);
            let on_it = distance <= limit
                && *agrees.get_or_insert(facing) == facing
                && fitted.cross(normal).length() <= MOST_NORMAL_ERROR;
            if !on_it {
                return None;
            }
            worst = worst.max(distance);
        }
        Some((worst, agrees?))
    }

    /// The `centre` and signed `radius` for which `point = centre + radius * normal` holds best,
    /// after `view` has mapped each sample.
    fn round(&self, view: impl Fn(DVec3, DVec3) -> (DVec3, DVec3)) -> Option<(DVec3, f64)> {
        let (point, normal) = (self.mean(|p, n| view(p, n).0), self.mean(|p, n| view(p, n).1));
        let spread = self.mean(|p, n| (view(p, n).1 - normal).length_squared());
        let radius = self.mean(|p, n| (view(p, n).0 - point).dot(view(p, n).1 - normal)) / spread;
        let sane = (1e-6 * self.size..1e4 * self.size).contains(&radius.abs());
        sane.then(|| (point - normal * radius, radius))
    }
}

fn plane(cloud: &Cloud) -> Option<Surface> {
    let normal = cloud.mean(|_, n| n).try_normalize()?;
    Some(Surface::Plane(Frame::about(cloud.centre, normal)))
}

fn sphere(cloud: &Cloud) -> Option<Surface> {
    let (centre, radius) = cloud.round(|p, n| (p, n))?;
    Some(Surface::Sphere { frame: Frame::about(centre + cloud.centre, DVec3::Z), radius: radius.abs() })
}

fn cylinder(cloud: &Cloud) -> Option<Surface> {
    let axis = least_eigenvector(cloud.mean(|_, n| outer_product(n, n)));
    let (centre, _) = cloud.round(|p, n| (p.reject_from_normalized(axis), n))?;
    let radius = cloud.mean(|p, _| (p - centre).reject_from_normalized(axis).length());
    Some(Surface::Cylinder { frame: Frame::about(centre + cloud.centre, axis), radius })
}

/// A cone's normals make one angle with its axis, and all its tangent planes hold its apex.
fn cone(cloud: &Cloud) -> Option<Surface> {
    let mean = cloud.mean(|_, n| n);
    let axis = least_eigenvector(cloud.mean(|_, n| outer_product(n - mean, n - mean)));
    let apex = inverse(cloud.mean(|_, n| outer_product(n, n)))? * cloud.mean(|p, n| n * n.dot(p));
    let frame = Frame::about(apex + cloud.centre, axis * -apex.dot(axis).signum());
    let half_angle = mean.dot(axis).abs().asin();
    (1e-5..1.5706).contains(&half_angle).then_some(Surface::Cone { frame, half_angle })
}

/// Every normal line of a surface of revolution meets its axis, which is linear in the axis's
/// Plücker coordinates. The profile about that axis must then be a circle.
fn torus(cloud: &Cloud) -> Option<Surface> {
    let moments = cloud.mean(|p, n| outer_product(p.cross(n), p.cross(n)));
    let mixed = cloud.mean(|p, n| outer_product(n, p.cross(n)));
    let solve = inverse(cloud.mean(|_, n| outer_product(n, n)))? * mixed;
    let axis = least_eigenvector(moments - mixed.transpose() * solve);
    let foot = axis.cross(-(solve * axis));
    let (centre, minor) = cloud.round(|p, n| {
        let out = (p - foot).reject_from_normalized(axis).normalize_or_zero();
        let profile = |v: DVec3| DVec3::new(v.dot(out), v.dot(axis), 0.0);
        (profile(p - foot), profile(n))
    })?;
    let frame = Frame::about(cloud.centre + foot + axis * centre.y, axis);
    let sane = centre.x > -minor.abs() && centre.x < 1e4 * cloud.size;
    sane.then_some(Surface::Torus { frame, major: centre.x, minor: minor.abs() })
}

fn inverse(matrix: DMat3) -> Option<DMat3> {
    (matrix.determinant().abs() > 1e-18).then(|| matrix.inverse())
}

/// The circle on which all `points` lie within `slack`; it starts at the first and runs their way.
pub(super) fn circle(points: &[DVec3], slack: f64) -> Option<(Frame, f64)> {
    let [a, b, c] = [0, 1, 2].map(|third| points.get(third * points.len() / 3).copied());
    let (a, to_b, to_c) = (a?, b? - a?, c? - a?);
    let normal = to_b.cross(to_c);
    let to_centre = (to_c * to_b.length_squared() - to_b * to_c.length_squared()).cross(normal)
        / (2.0 * normal.length_squared());
    let (frame, radius) =
        (Frame::new(a + to_centre, normal.try_normalize()?, -to_centre), to_centre.length());
    let on_it = |point: &DVec3| {
        let local = frame.local(*point);
        (local.truncate().length() - radius).hypot(local.z) <= slack
    };
    points.iter().all(on_it).then_some((frame, radius))
}
