//! Reads curves.

use glam::{DVec2, DVec3};

use super::{splines, surfaces};
use crate::brep::curve::Curve;
use crate::brep::{Edge, Surface, Tolerance};
use crate::math::{Axis, Interval};
use crate::step::{Arg, Entity, Fault, Units};

/// A curve with the stretch and the direction in which the file means it.
pub(super) struct Directed {
    pub curve: Curve,
    pub range: Option<Interval>,
    pub forward: bool,
}

/// A length that must be more than nothing.
pub(super) fn radius(arg: Arg<'_>, owner: Entity<'_>, units: &Units) -> Result<f64, Fault> {
    let radius = units.length(arg, owner)?.abs();
    if radius > 1e-12 { Ok(radius) } else { Err(owner.invalid("has a radius of zero")) }
}

pub(super) fn read(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Directed, Fault> {
    let args = entity.args();
    let frame = || args.at(1).entity()?.frame(units);
    let size = |index: usize| radius(args.at(index), entity, units);
    let gap = Tolerance::stated(units);
    let curve = match entity.kind() {
        b"LINE" => Curve::Line(Axis {
            origin: args.at(1).entity()?.point(units)?,
            direction: args.at(2).entity()?.heading()?,
        }),
        b"CIRCLE" => Curve::circle(frame()?, size(2)?),
        b"ELLIPSE" => Curve::Ellipse { frame: frame()?, x_radius: size(2)?, y_radius: size(3)? },
        b"HYPERBOLA" => Curve::Hyperbola { frame: frame()?, x_radius: size(2)?, y_radius: size(3)? },
        b"PARABOLA" => Curve::Parabola { frame: frame()?, focal: size(2)?.copysign(args.at(2).real()?) },
        b"POLYLINE" => polyline(entity, &args.at(1).each(|point| point.entity()?.point(units))?, gap)?,
        b"SURFACE_CURVE" | b"SEAM_CURVE" | b"INTERSECTION_CURVE" | b"BOUNDED_SURFACE_CURVE" => {
            return read(args.at(1).entity()?, units, entity.deeper(depth)?);
        }
        b"TRIMMED_CURVE" => return trimmed(entity, units, depth),
        b"COMPOSITE_CURVE" => polyline(entity, &composite_points(entity, units, depth)?, gap)?,
        b"PCURVE" => polyline(entity, &pcurve_points(entity, units, depth)?, gap)?,
        b"" if let Some(part) = entity.part("SURFACE_CURVE") => {
            return read(part.at(0).entity()?, units, entity.deeper(depth)?);
        }
        _ => Curve::spline(splines::curve(entity, units)?, gap),
    };
    Ok(Directed { range: curve.domain(), curve, forward: true })
}

fn polyline(entity: Entity<'_>, points: &[DVec3], gap: f64) -> Result<Curve, Fault> {
    Ok(Curve::spline(splines::polyline(entity, points)?, gap))
}

fn trimmed(entity: Entity<'_>, units: &Units, depth: usize) -> Result<Directed, Fault> {
    let args = entity.args();
    let basis = args.at(1).entity()?;
    let Directed { curve, forward, .. } = read(basis, units, entity.deeper(depth)?)?;
    let forward = forward == args.at(4).flag()?;
    let scale = match basis.kind() {
        b"CIRCLE" | b"ELLIPSE" => units.radians,
        b"LINE" => basis.args().at(2).entity()?.args().at(2).real()? * units.millimetres,
        _ => 1.0,
    };
    let end = |index: usize| {
        let ways: Vec<Arg<'_>> = args.at(index).list().ok()?.collect();
        let by_point = ways.iter().find_map(|way| Some(curve.locate(way.entity().ok()?.point(units).ok()?)));
        by_point.or_else(|| ways.iter().find_map(|way| Some(way.real().ok()? * scale)))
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
        let mut piece = read(parent, units, entity.deeper(depth)? + crate::step::limits::NESTING / 2)?;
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
    let places = read(flat, &Units { millimetres: 1.0, ..*units }, depth)?.points(flat)?;
    let basis = args.at(1).entity()?;
    let surface = surfaces::as_written(basis, &[], units, Tolerance::stated(units), depth)?.0;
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
