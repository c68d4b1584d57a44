//! Reads curves and surfaces.
//!
//! They share a file because STEP defines each by the other: a swept surface by its profile curve, and a
//! p-curve by the surface that it lies on. `depth` counts such steps, so that a circular definition ends.

use glam::{DVec2, DVec3};

use super::splines;
use super::surfaces::{cone, covering_range, extruded, facet_plane, torus, turned_line_range};
use crate::brep::curve::Curve;
use crate::brep::freeform::Freeform;
use crate::brep::{Edge, Surface, Tolerance, recover};
use crate::math::{Axis, Interval};
use crate::step::{Arg, Entity, Fault, Units};

/// A curve with the stretch and the direction in which the file means it.
pub(super) struct Directed {
    pub curve: Curve,
    pub range: Option<Interval>,
    pub forward: bool,
}

/// A length that must be positive.
fn radius(arg: Arg<'_>, owner: Entity<'_>, units: &Units) -> Result<f64, Fault> {
    let radius = units.length(arg, owner)?.abs();
    if radius > 1e-12 { Ok(radius) } else { Err(owner.invalid("has a radius of zero")) }
}

pub(super) fn read_curve(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Directed, Fault> {
    let args = entity.args();
    let frame = || args.at(1).entity()?.frame(units);
    let size = |index: usize| radius(args.at(index), entity, units);
    let gap = Tolerance::stated(units);
    let curve = match entity.kind() {
        b"LINE" => Curve::Line(Axis {
            origin: args.at(1).entity()?.point(units)?,
            direction: args.at(2).entity()?.vector_direction()?,
        }),
        b"CIRCLE" => Curve::circle(frame()?, size(2)?),
        b"ELLIPSE" => Curve::Ellipse { frame: frame()?, x_radius: size(2)?, y_radius: size(3)? },
        b"HYPERBOLA" => Curve::Hyperbola { frame: frame()?, x_radius: size(2)?, y_radius: size(3)? },
        b"PARABOLA" => Curve::Parabola { frame: frame()?, focal: size(2)?.copysign(args.at(2).real()?) },
        b"POLYLINE" => polyline(entity, &args.at(1).each(|point| point.entity()?.point(units))?, gap)?,
        b"SURFACE_CURVE" | b"SEAM_CURVE" | b"INTERSECTION_CURVE" | b"BOUNDED_SURFACE_CURVE" => {
            return read_curve(args.at(1).entity()?, units, entity.deeper(depth)?);
        }
        b"TRIMMED_CURVE" => return trimmed(entity, units, depth),
        b"OFFSET_CURVE_3D" => return offset_curve(entity, 1.0, units, depth),
        b"CURVE_REPLICA" => {
            let (parent, motion) = (parent_curve(entity, units, depth)?, args.at(2).entity()?.motion(units)?);
            if let Some(curve) = parent.curve.moved(motion) {
                return Ok(Directed { curve, ..parent });
            }
            let points = parent.points(entity)?.into_iter().map(|point| motion.transform_point3(point));
            polyline(entity, &points.collect::<Vec<_>>(), gap)?
        }
        b"COMPOSITE_CURVE" => polyline(entity, &composite_points(entity, units, depth)?, gap)?,
        b"PCURVE" => polyline(entity, &pcurve_points(entity, units, depth)?, gap)?,
        b"" if let Some(part) = entity.part("SURFACE_CURVE") => {
            return read_curve(part.at(0).entity()?, units, entity.deeper(depth)?);
        }
        _ => Curve::spline(splines::curve(entity, units)?, gap),
    };
    Ok(Directed { range: curve.domain(), curve, forward: true })
}

fn polyline(entity: Entity<'_>, points: &[DVec3], gap: f64) -> Result<Curve, Fault> {
    Ok(Curve::spline(splines::polyline(entity, points)?, gap))
}

fn parent_curve(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Directed, Fault> {
    read_curve(entity.args().at(1).entity()?, units, entity.deeper(depth)?)
}

/// With a `side` of 1 it lies to the right of its parent, as seen against the reference direction.
pub(super) fn offset_curve(
    entity: Entity<'_>,
    side: f64,
    units: &Units,
    depth: usize,
) -> Result<Directed, Fault> {
    let (args, parent) = (entity.args(), parent_curve(entity, units, depth)?);
    let distance = side * units.length(args.at(2), entity)? * if parent.forward { 1.0 } else { -1.0 };
    let reference = args.at(4).entity()?.direction()?;
    let beside =
        |(point, tangent): (DVec3, DVec3)| point + tangent.cross(reference).normalize_or_zero() * distance;
    let curve = match parent.curve {
        Curve::Line(line) => Curve::Line(Axis { origin: beside(parent.curve.at(0.0)), ..line }),
        Curve::Ellipse { frame, x_radius, y_radius }
            if x_radius == y_radius && frame.z.cross(reference).length() < 1e-9 =>
        {
            Curve::circle(frame, beside(parent.curve.at(0.0)).distance(frame.origin).max(1e-12))
        }
        _ => {
            let range = parent.range.ok_or_else(|| entity.invalid("has no ends"))?;
            let points: Vec<DVec3> = range.steps(256).map(|t| beside(parent.curve.at(t))).collect();
            let curve = polyline(entity, &points, Tolerance::stated(units))?;
            return Ok(Directed { range: curve.domain(), curve, ..parent });
        }
    };
    Ok(Directed { curve, ..parent })
}

/// A point that is given as such, or by where it lies on something else.
pub(super) fn read_point(entity: Entity<'_>, units: &Units, depth: usize) -> Result<DVec3, Fault> {
    let base = || entity.args().at(1).entity();
    let parameter = |index: usize| entity.args().at(index).real();
    match entity.kind() {
        b"POINT_ON_CURVE" => {
            let curve = read_curve(base()?, units, entity.deeper(depth)?)?.curve;
            Ok(curve.point(parameter(2)? * parameter_scale(base()?, units)?))
        }
        b"POINT_ON_SURFACE" => {
            let place = DVec3::new(parameter(2)?, parameter(3)?, 0.0);
            Ok(on_surface(entity, base()?, &[place], units, entity.deeper(depth)?)?[0])
        }
        b"POINT_REPLICA" => {
            let parent = read_point(base()?, units, entity.deeper(depth)?)?;
            Ok(entity.args().at(2).entity()?.motion(units)?.transform_point3(parent))
        }
        _ => entity.point(units),
    }
}

/// Our parameter for a unit of the file's.
fn parameter_scale(curve: Entity<'_>, units: &Units) -> Result<f64, Fault> {
    Ok(match curve.kind() {
        b"CIRCLE" | b"ELLIPSE" => units.radians,
        b"LINE" => curve.args().at(2).entity()?.args().at(2).real()? * units.millimetres,
        _ => 1.0,
    })
}

fn trimmed(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Directed, Fault> {
    let args = entity.args();
    let basis = args.at(1).entity()?;
    let Directed { curve, forward, .. } = read_curve(basis, units, entity.deeper(depth)?)?;
    let forward = forward == args.at(4).flag()?;
    let scale = parameter_scale(basis, units)?;
    let end = |index: usize| {
        // Each end is given as a point, as a parameter, or as both.
        let selects: Vec<Arg<'_>> = args.at(index).list().ok()?.collect();
        let by_point =
            selects.iter().find_map(|select| Some(curve.locate(select.entity().ok()?.point(units).ok()?)));
        by_point.or_else(|| selects.iter().find_map(|select| Some(select.real().ok()? * scale)))
    };
    let range = end(2).zip(end(3)).map(|(from, to)| match (curve.cycle(), forward) {
        (Some(cycle), _) => {
            let (lo, hi) = if forward { (from, to) } else { (to, from) };
            Interval::new(lo, lo + cycle - (lo - hi + 1e-9).rem_euclid(cycle) + 1e-9)
        }
        (None, _) => Interval::of([from, to]),
    });
    Ok(Directed { range: range.filter(|range| range.length() > 0.0).or(curve.domain()), curve, forward })
}

impl Directed {
    fn points(self, entity: Entity<'_>) -> Result<Vec<DVec3>, Fault> {
        let range = self.range.ok_or_else(|| entity.invalid("has no ends"))?;
        let (from, to) = if self.forward { (range.lo, range.hi) } else { (range.hi, range.lo) };
        let edge = Edge::between(self.curve, from, to);
        Ok(Interval::new(0.0, 1.0).steps(128).map(|share| edge.at(share).0).collect())
    }
}

fn composite_points(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Vec<DVec3>, Fault> {
    let mut points = Vec::new();
    for segment in entity.args().at(1).list()? {
        let segment = segment.entity()?.args();
        let parent = segment.at(2).entity()?;
        // Half the allowed nesting at a step keeps composites of composites from multiplying.
        let mut piece = read_curve(parent, units, entity.deeper(depth)? + crate::step::limits::NESTING / 2)?;
        piece.forward ^= !segment.at(1).flag()?;
        let piece = piece.points(parent)?;
        entity.spend(piece.len())?;
        points.extend(piece);
    }
    points.dedup_by(|a, b| a.distance(*b) < 1e-9);
    Ok(points)
}

/// An edge that the file gives only in the parameters of a surface.
fn pcurve_points(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Vec<DVec3>, Fault> {
    let (args, depth) = (entity.args(), entity.deeper(depth)?);
    let items = args.at(2).entity()?.args().at(1).each(Arg::entity)?;
    let flat = *items.first().ok_or_else(|| entity.invalid("has no curve"))?;
    let places = read_curve(flat, &Units { millimetres: 1.0, ..*units }, depth)?.points(flat)?;
    on_surface(entity, args.at(1).entity()?, &places, units, depth)
}

/// The points at some of the file's parameters on `basis`.
fn on_surface(
    entity: Entity<'_>,
    basis: Entity<'_>,
    places: &[DVec3],
    units: &Units,
    depth: usize,
) -> Result<Vec<DVec3>, Fault> {
    let surface = surface_as_written(basis, &[], units, Tolerance::stated(units), depth)?.0;
    let (length, angle) = (units.millimetres, units.radians);
    let scale = match (&surface, basis.kind()) {
        (Surface::Plane(_), _) => DVec2::splat(length),
        (_, b"CYLINDRICAL_SURFACE") => DVec2::new(angle, length),
        (_, b"SPHERICAL_SURFACE" | b"TOROIDAL_SURFACE") => DVec2::splat(angle),
        (Surface::Freeform(free), _) if let Some(spline) = free.as_spline() => {
            let on_it = |place: &DVec3| crate::brep::spline::on_surface(spline, place.truncate())[0];
            return Ok(places.iter().map(on_it).collect());
        }
        _ => return Err(entity.invalid("gives an edge only in parameters; export with 3D curves")),
    };
    Ok(places.iter().map(|place| surface.point(place.truncate() * scale)).collect())
}

/// The simplest form of a surface, and whether its natural normal is the one that the file means.
pub(super) fn read_surface(
    entity: Option<Entity<'_>>,
    boundary: &[DVec3],
    units: &Units,
    tolerance: &Tolerance,
) -> Result<(Surface, bool), Fault> {
    let Some(entity) = entity else { return Ok((facet_plane(boundary), true)) };
    let (surface, agrees) = surface_as_written(entity, boundary, units, tolerance.fit, 0)?;
    if let Surface::Freeform(freeform) = &surface
        && let Some((simple, same)) = recover::surface(freeform, boundary, tolerance)
    {
        return Ok((simple, agrees == same));
    }
    Ok((surface, agrees))
}

fn surface_as_written(
    entity: Entity<'_>,
    boundary: &[DVec3],
    units: &Units,
    gap: f64,
    depth: usize,
) -> Result<(Surface, bool), Fault> {
    let args = entity.args();
    let frame = || args.at(1).entity()?.frame(units);
    let size = |index: usize| radius(args.at(index), entity, units);
    let basis = || surface_as_written(args.at(1).entity()?, boundary, units, gap, entity.deeper(depth)?);
    let profile = || read_curve(args.at(1).entity()?, units, entity.deeper(depth)?);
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
            let (profile, along) = (profile()?, args.at(2).entity()?.vector_direction()?);
            let range = profile.range.unwrap_or_else(|| covering_range(&profile.curve, boundary));
            (free(extruded(profile.curve, range, along, boundary, gap)), profile.forward)
        }
        b"SURFACE_OF_REVOLUTION" => {
            let (profile, axis) = (profile()?, args.at(2).entity()?.frame(units)?.axis());
            let range = match (&profile.curve, profile.range) {
                (_, Some(range)) => range,
                (Curve::Line(line), None) => turned_line_range(line, &axis, boundary),
                (curve, None) => covering_range(curve, boundary),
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
        b"SURFACE_REPLICA" => {
            let motion = args.at(2).entity()?.motion(units)?;
            let unmoved: Vec<DVec3> =
                boundary.iter().map(|&point| motion.inverse().transform_point3(point)).collect();
            let (parent, agrees) =
                surface_as_written(args.at(1).entity()?, &unmoved, units, gap, entity.deeper(depth)?)?;
            let (surface, same) = parent.moved(motion);
            (surface, agrees == same)
        }
        b"CURVE_BOUNDED_SURFACE" => basis()?,
        _ => (free(Freeform::spline(splines::surface(entity, units)?, gap)), true),
    })
}
