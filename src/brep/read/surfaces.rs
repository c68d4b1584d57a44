//! Reads surfaces. The points of a face's boundary say which nappe, sheet or stretch is meant.

use glam::DVec3;

use super::curves::{self, Directed, radius};
use super::splines;
use crate::brep::curve::Curve;
use crate::brep::freeform::Freeform;
use crate::brep::{Surface, Tolerance, recover};
use crate::math::{Aabb, Axis, Frame, Interval, least_eigenvector, outer_product};
use crate::step::{Entity, Fault, Units};

/// The simplest form of a surface, and whether its natural normal is the one that the file means.
pub(super) fn read(
    entity: Option<Entity<'_>>,
    boundary: &[DVec3],
    units: &Units,
    tolerance: &Tolerance,
) -> Result<(Surface, bool), Fault> {
    let Some(entity) = entity else { return Ok((facet_plane(boundary), true)) };
    let (surface, agrees) = as_written(entity, boundary, units, tolerance.fit, 0)?;
    if let Surface::Freeform(freeform) = &surface
        && let Some((simple, same)) = recover::surface(freeform, boundary, tolerance)
    {
        return Ok((simple, agrees == same));
    }
    Ok((surface, agrees))
}

/// Which way the plane faces is settled later, by the facet's neighbours.
fn facet_plane(corners: &[DVec3]) -> Surface {
    let centre = corners.iter().sum::<DVec3>() / corners.len().max(1) as f64;
    let spread = corners.iter().map(|p| outer_product(p - centre, p - centre)).sum();
    Surface::Plane(Frame::about(centre, least_eigenvector(spread)))
}

pub(super) fn as_written(
    entity: Entity<'_>,
    boundary: &[DVec3],
    units: &Units,
    gap: f64,
    depth: usize,
) -> Result<(Surface, bool), Fault> {
    let args = entity.args();
    let frame = || args.at(1).entity()?.frame(units);
    let size = |index: usize| radius(args.at(index), entity, units);
    let basis = || as_written(args.at(1).entity()?, boundary, units, gap, entity.deeper(depth)?);
    let profile = || curves::read(args.at(1).entity()?, units, entity.deeper(depth)?);
    let free = |freeform: Freeform| Surface::Freeform(Box::new(freeform));
    Ok(match entity.kind() {
        b"PLANE" => (Surface::Plane(frame()?), true),
        b"CYLINDRICAL_SURFACE" => (Surface::Cylinder { frame: frame()?, radius: size(2)? }, true),
        b"SPHERICAL_SURFACE" => (Surface::Sphere { frame: frame()?, radius: size(2)? }, true),
        b"CONICAL_SURFACE" => {
            let (radius, angle) = (units.length(args.at(2), entity)?, args.at(3).real()? * units.radians);
            // No cone opens wider than a right angle, so such a value is in degrees, whatever is said.
            let angle = if angle.abs() > std::f64::consts::FRAC_PI_2 { angle.to_radians() } else { angle };
            (cone(frame()?, radius, angle, boundary), true)
        }
        b"TOROIDAL_SURFACE" | b"DEGENERATE_TOROIDAL_SURFACE" => {
            torus(frame()?, units.length(args.at(2), entity)?, size(3)?, args.at(4).flag().ok(), boundary)
        }
        b"SURFACE_OF_LINEAR_EXTRUSION" => {
            let (profile, along) = (profile()?, args.at(2).entity()?.heading()?);
            let forward = profile.forward;
            (free(extruded(profile, along, boundary, gap)), forward)
        }
        b"SURFACE_OF_REVOLUTION" => {
            let (profile, axis) = (profile()?, args.at(2).entity()?.frame(units)?.axis());
            let range = match (&profile.curve, profile.range) {
                (_, Some(range)) => range,
                (Curve::Line(line), None) => turned_line_range(line, &axis, boundary),
                (curve, None) => reaching(curve, boundary),
            };
            (free(Freeform::revolved(profile.curve, range, axis, gap)), profile.forward)
        }
        b"OFFSET_SURFACE" => {
            let ((surface, agrees), distance) = (basis()?, units.length(args.at(2), entity)?);
            let offset = surface.offset(if agrees { distance } else { -distance });
            (offset.ok_or_else(|| entity.invalid("is offset past its own centre"))?, agrees)
        }
        b"RECTANGULAR_TRIMMED_SURFACE" => {
            let (surface, agrees) = basis()?;
            (surface, agrees == (args.at(6).flag()? == args.at(7).flag()?))
        }
        b"CURVE_BOUNDED_SURFACE" => basis()?,
        _ => (free(Freeform::spline(splines::surface(entity, units)?, gap)), true),
    })
}

fn cone(frame: Frame, radius: f64, angle: f64, boundary: &[DVec3]) -> Surface {
    if angle.abs() < 1e-9 {
        return Surface::Cylinder { frame, radius };
    }
    let apex = frame.origin - frame.z * radius / angle.tan();
    let side: f64 = boundary.iter().map(|point| (point - apex).dot(frame.z)).sum();
    Surface::Cone { frame: Frame::new(apex, frame.z * side.signum(), frame.x), half_angle: angle.abs() }
}

/// A torus that crosses its axis has an outer sheet like an apple and an inner one like a lemon.
fn torus(frame: Frame, major: f64, minor: f64, outer: Option<bool>, boundary: &[DVec3]) -> (Surface, bool) {
    let [apple, lemon] = [1.0, -1.0].map(|side| Surface::Torus { frame, major: side * major.abs(), minor });
    if major.abs() < 1e-9 * minor {
        return (Surface::Sphere { frame, radius: minor }, true);
    }
    let stray = |surface: &Surface| boundary.iter().map(|&point| surface.distance(point)).sum::<f64>();
    let inner = major.abs() < minor && {
        let (from_apple, from_lemon) = (stray(&apple), stray(&lemon));
        let clear = (from_apple - from_lemon).abs() > 1e-6 * minor;
        if clear { from_lemon < from_apple } else { outer == Some(false) || major < 0.0 }
    };
    // The plain equation reaches the sheet opposite to its `major` only by turning inside out.
    let agrees = outer.is_some() || inner == (major < 0.0);
    (if inner { lemon } else { apple }, agrees)
}

/// A stretch of a curve without ends that is sure to pass all of `boundary`.
fn reaching(curve: &Curve, boundary: &[DVec3]) -> Interval {
    let bounds = Aabb::of(boundary.iter().copied().chain([curve.point(0.0)]));
    let far = |t: f64| curve.point(t).distance(curve.point(0.0)) > 2.0 * bounds.diagonal();
    let reach = (0..60).map(|power| 0.25 * 1.5f64.powi(power)).find(|&t| far(t)).unwrap_or(1.0);
    Interval::new(-reach, reach)
}

fn extruded(profile: Directed, along: DVec3, boundary: &[DVec3], gap: f64) -> Freeform {
    let range = profile.range.unwrap_or_else(|| reaching(&profile.curve, boundary));
    let own = Interval::of(range.steps(32).map(|t| profile.curve.point(t).dot(along)));
    let wanted = Interval::of(boundary.iter().map(|point| point.dot(along)));
    let heights =
        if boundary.is_empty() { own } else { Interval::new(wanted.lo - own.hi, wanted.hi - own.lo) };
    let heights = heights.grown(0.05 * heights.length() + 10.0 * gap);
    Freeform::extruded(profile.curve, [range, heights], along, gap)
}

/// The stretch of `line` that sweeps `boundary` as it turns about `axis`.
fn turned_line_range(line: &Axis, axis: &Axis, boundary: &[DVec3]) -> Interval {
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
