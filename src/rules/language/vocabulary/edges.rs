//! Functions of the edges between two sets of faces. `border` gives their length.

use std::f64::consts::TAU;

use glam::DVec3;

use super::Run::Plain;
use super::signature::{DIRECTION, FACES, POINT};
use super::{Builtin, Call, Returns::Is, give, give_list};
use crate::brep::{CurveKind, Edge};
use crate::math::{Axis, Frame, Interval, canonical_direction};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

/// How far a helix may stray from its radius and its rise, as a share of each. Exporters write splines.
const HELIX_SPREAD: f64 = 0.02;

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("edge_radius(faces, faces)", &[FACES, FACES], Is(Type::LENGTH), "The radius of the longest edge between the two, if it is a circle or an arc.",
        Plain(|call| give(circle(longest(call)?)?.1))).costs(20.0),
    Builtin::new("edge_centre(faces, faces)", &[FACES, FACES], Is(Type::POINT), "Its centre.",
        Plain(|call| give(circle(longest(call)?)?.0))).costs(20.0),
    Builtin::new("edge_direction(faces, faces)", &[FACES, FACES], Is(Type::DIRECTION), "The direction of the longest edge, if it is straight.",
        Plain(|call| give(canonical_direction(longest(call).filter(|edge| edge.kind() == CurveKind::Line)?.at(0.5).1)))).costs(20.0),
    Builtin::new("edge_middle(faces, faces)", &[FACES, FACES], Is(Type::POINT), "The middle of the longest edge.",
        Plain(|call| give(longest(call)?.at(0.5).0))).costs(20.0),
    Builtin::new("edge_levels(faces, faces, direction)", &[FACES, FACES, DIRECTION], Is(Type::LENGTH.list()), "The least and greatest `dot(point, direction)` on all the edges between the two.",
        Plain(levels)).costs(20.0),
    Builtin::new("edge_distance(faces, faces, point)", &[FACES, FACES, POINT], Is(Type::LENGTH), "The least distance from the point to any of those edges.",
        Plain(|call| call.vector(2).and_then(|point| give(between(call).map(|edge| edge.distance(point)).reduce(f64::min)?)))).costs(60.0),
    Builtin::new("helix_lead(faces, point, direction)", &[FACES, POINT, DIRECTION], Is(Type::LENGTH), "How far the longest edge of the faces that winds about the line rises in one turn. It is negative for a left-handed helix.",
        Plain(helix_lead)).costs(200.0),
];

fn between<'a>(call: &'a Call<'_>) -> impl Iterator<Item = &'a Edge> {
    let pairs = call.args[0].faces().flat_map(|a| call.args[1].faces().map(move |b| (a, b)));
    let creases = pairs.filter(|(a, b)| a != b).flat_map(|(a, b)| call.graph().creases_between(a, b));
    creases.map(|crease| call.graph().body.edge(crease.joint.edge))
}

fn longest<'a>(call: &'a Call<'_>) -> Option<&'a Edge> {
    between(call).max_by(|a, b| a.length.total_cmp(&b.length))
}

/// The centre and the radius, from three of the edge's points.
fn circle(edge: &Edge) -> Option<(DVec3, f64)> {
    let [a, b, c] = [0.0, 0.33, 0.66].map(|share| edge.at(share).0);
    let (u, v) = (b - a, c - a);
    let normal = u.cross(v);
    let spoke =
        (v * u.length_squared() - u * v.length_squared()).cross(normal) / (2.0 * normal.length_squared());
    (edge.kind() == CurveKind::Circle).then(|| (a + spoke, spoke.length()))
}

fn levels(call: &Call<'_>) -> Option<Value> {
    let direction = call.direction(2)?;
    let levels = between(call).map(|edge| edge.extent(direction)).reduce(Interval::union)?;
    give_list([levels.lo, levels.hi])
}

fn helix_lead(call: &Call<'_>) -> Option<Value> {
    let (graph, line) = (call.graph(), call.line(1)?);
    let coedges =
        call.args[0].faces().flat_map(|patch| graph.faces_of(patch)).flat_map(|face| face.coedges());
    let curves =
        coedges.map(|coedge| graph.body.edge(coedge.edge)).filter(|edge| edge.kind() == CurveKind::Other);
    let helices = curves.filter_map(|edge| Some((edge.length, lead_of(edge, line)?)));
    give(helices.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// A helix keeps its distance from the line, and rises evenly as it turns.
fn lead_of(edge: &Edge, line: Axis) -> Option<f64> {
    let frame = Frame::about(line.origin, line.direction);
    let points: Vec<DVec3> = edge.points().map(|point| frame.local(point)).collect();
    let mut turned = 0.0;
    let turn = |pair: &[DVec3]| {
        turned += pair[0].truncate().angle_to(pair[1].truncate());
        (turned, pair[1].z - points[0].z)
    };
    let path: Vec<(f64, f64)> = points.windows(2).map(turn).collect();
    let &(angle, rise) = path.last().filter(|last| last.0.abs() >= TAU / 8.0)?;
    let (lead, radii) =
        (TAU * rise / angle, Interval::of(points.iter().map(|point| point.truncate().length())));
    let is_even =
        path.iter().all(|(angle, rise)| (rise - lead * angle / TAU).abs() <= HELIX_SPREAD * lead.abs());
    (is_even && lead.abs() > 1e-3 * radii.hi && radii.length() <= HELIX_SPREAD * radii.hi).then_some(lead)
}
