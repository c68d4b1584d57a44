//! Reads one edge: its vertices, its curve, and the way that it runs.

use glam::DVec3;

use super::geometry::{Directed, offset_curve, read_curve, read_point};
use crate::brep::edge::Ends;
use crate::brep::{Edge, Tolerance};
use crate::step::{Arg, Entity, Fault, Units};

/// How an edge is to be read, besides what its entity says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Course {
    AsWritten,
    AllRound,
    OtherWayRound,
}

/// What an oriented shell, face or edge stands for, and whether it keeps that one's direction.
pub(super) fn unwrap_oriented(entity: Entity<'_>, depth: usize) -> Result<(Entity<'_>, bool), Fault> {
    let element = match entity.kind() {
        b"ORIENTED_EDGE" => 3,
        b"ORIENTED_CLOSED_SHELL" | b"ORIENTED_OPEN_SHELL" | b"ORIENTED_FACE" => 2,
        _ => return Ok((entity, true)),
    };
    let args = entity.args();
    let (inner, as_given) = unwrap_oriented(args.at(element).entity()?, entity.deeper(depth)?)?;
    Ok((inner, as_given == args.at(element + 1).flag()?))
}

/// An edge's curve, and whether the edge runs its way. A subedge has those of its parent.
fn curve_of(edge: Entity<'_>, depth: usize) -> Result<(Entity<'_>, bool), Fault> {
    if edge.kind() == b"SUBEDGE" {
        let (parent, as_given) = unwrap_oriented(edge.args().at(3).entity()?, 0)?;
        return curve_of(parent, edge.deeper(depth)?).map(|(curve, forward)| (curve, forward == as_given));
    }
    let args = edge.expect("EDGE_CURVE")?;
    Ok((args.at(3).entity()?, args.at(4).flag().unwrap_or(true)))
}

pub(super) fn read_edge(entity: Entity<'_>, course: Course, units: &Units) -> Result<Edge, Fault> {
    let (args, (geometry, forward)) =
        (entity.part("EDGE_CURVE").unwrap_or_else(|| entity.args()), curve_of(entity, 0)?);
    let vertex = |i: usize| -> Result<DVec3, Fault> {
        read_point(args.at(i).entity()?.expect("VERTEX_POINT")?.at(1).entity()?, units, 0)
    };
    let (start, end) = (vertex(1)?, vertex(2)?);
    let edge = if geometry.kind() == b"LINE" {
        Edge::straight(start, end)
    } else {
        let closed = course == Course::AllRound || start.distance(end) < 1e-9;
        let forward = forward != (course == Course::OtherWayRound);
        let along = |geometry: Entity<'_>| {
            let directed = curve_through(start, geometry, units)?;
            let ends = Ends { start, end, closed, forward: forward == directed.forward };
            let edge = Edge::on_curve(directed.curve, ends, Tolerance::stated(units));
            let miss = edge.corners()[0].distance(start).max(edge.corners()[1].distance(end));
            if miss > 0.5 + 0.05 * edge.length {
                return Err(geometry.invalid(format!("passes {miss:.3} mm from a vertex of its edge")));
            }
            Ok(edge)
        };
        // A surface curve repeats itself in the parameters of its surfaces.
        let copies = || geometry.args().at(2).each(Arg::entity).unwrap_or_default().into_iter();
        along(geometry).or_else(|fault| copies().find_map(|copy| along(copy).ok()).ok_or(fault))?
    };
    let finite = edge.length < crate::step::limits::LENGTH;
    if finite { Ok(edge) } else { Err(entity.invalid("has no finite length")) }
}

/// Exporters differ on the side to which a curve is offset, so a vertex on it decides.
fn curve_through(vertex: DVec3, geometry: Entity<'_>, units: &Units) -> Result<Directed, Fault> {
    if geometry.kind() != b"OFFSET_CURVE_3D" {
        return read_curve(geometry, units, 0);
    }
    let (right, left) = (offset_curve(geometry, 1.0, units, 0)?, offset_curve(geometry, -1.0, units, 0)?);
    let miss = |own: &Directed| own.curve.point(own.curve.locate(vertex)).distance(vertex);
    Ok(if miss(&right) <= miss(&left) { right } else { left })
}
