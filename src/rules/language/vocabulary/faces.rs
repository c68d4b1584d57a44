//! Functions of one face, or of a set of faces taken as a whole.

use glam::DVec3;

use super::Run::{Plain, Surfaces};
use super::signature::{DIRECTION, FACE, FACES, POINT};
use super::world::Fact;
use super::{Builtin, Call, Parameter, Returns::Is, give, give_list};
use crate::brep::{CurveKind, Face, Surface, SurfaceKind};
use crate::graph::{Convexity, Crease, PatchId};
use crate::math::{Axis, Interval};
use crate::rules::language::types::{Base, Dimension, Type};
use crate::rules::language::value::{EdgeKind, Value};

const POINTS: Parameter = Parameter::Is(Type::POINT.list());
const LENGTH: Parameter = Parameter::Is(Type::LENGTH);
const CURVATURES: Type = Type::of(Base::Number(Dimension::CURVATURE)).list();

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("face", &[], Is(Type::FACES), "All faces of the body.",
        Surfaces(None)),
    Builtin::new("plane", &[], Is(Type::FACES), "The flat faces.",
        Surfaces(Some(SurfaceKind::Plane))),
    Builtin::new("cylinder", &[], Is(Type::FACES), "The cylindrical faces.",
        Surfaces(Some(SurfaceKind::Cylinder))),
    Builtin::new("cone", &[], Is(Type::FACES), "The conical faces.",
        Surfaces(Some(SurfaceKind::Cone))),
    Builtin::new("sphere", &[], Is(Type::FACES), "The spherical faces.",
        Surfaces(Some(SurfaceKind::Sphere))),
    Builtin::new("torus", &[], Is(Type::FACES), "The toroidal faces.",
        Surfaces(Some(SurfaceKind::Torus))),
    Builtin::new("freeform", &[], Is(Type::FACES), "The faces on any other surface.",
        Surfaces(Some(SurfaceKind::Freeform))),
    Builtin::new("area(faces)", &[FACES], Is(Type::AREA), "The total area.",
        Plain(|call| give(area(call)))),
    Builtin::new("centroid(faces)", &[FACES], Is(Type::POINT), "The centre of the area.",
        Plain(centroid)),
    Builtin::new("perimeter(face)", &[FACE], Is(Type::LENGTH), "The length of the edges shared with other faces.",
        Plain(|call| give(call.graph().borders(call.face(0)?).map(|border| border.crease.length).sum::<f64>()))).costs(8.0),
    Builtin::new("loops(face)", &[FACE], Is(Type::NUMBER), "How many closed boundaries the file gives the face.",
        Plain(loops)),
    Builtin::new("normal(face)", &[FACE], Is(Type::DIRECTION), "The mean direction out of the material. A whole cylinder has none.",
        Plain(|call| give(call.graph().normal(call.face(0)?)?))),
    Builtin::new("normal_at(face, point)", &[FACE, POINT], Is(Type::DIRECTION), "The direction out of the material, where the face's surface is nearest to the point.",
        Plain(|call| give(call.graph().normal_at(call.face(0)?, call.vector(1)?)))).costs(10.0),
    Builtin::new("axis(face)", &[FACE], Is(Type::DIRECTION), "The axis of a cylinder, cone or torus. A cone's points the way it widens; the others point either way.",
        Plain(|call| give(call.graph().axis(call.face(0)?)?.direction))).needs_curve(),
    Builtin::new("centre(face)", &[FACE], Is(Type::POINT), "The centre of a sphere, or the point of the axis level with the centroid.",
        Plain(centre)).needs_curve(),
    Builtin::new("radius(face)", &[FACE], Is(Type::LENGTH), "The radius of a cylinder or sphere, of a torus's tube, or of the ball that rolled a free-form blend.",
        Plain(|call| give(call.graph().patch(call.face(0)?).ball_radius?.abs()))).needs_curve(),
    Builtin::new("blend_radii(face)", &[FACE], Is(Type::LENGTH.list()), "The least and greatest radius of a free-form face whose sections are circles.",
        Plain(|call| call.graph().lead(call.face(0)?).blend_radii().and_then(|radii| give_list([radii.lo, radii.hi])))).costs(400.0).needs_curve(),
    Builtin::new("min_radius(face)", &[FACE], Is(Type::LENGTH), "How near the edges or the apex come to the axis.",
        Plain(|call| give(call.graph().radii(call.face(0)?)?.lo))).costs(20.0).needs_curve(),
    Builtin::new("max_radius(face)", &[FACE], Is(Type::LENGTH), "How far the edges go from the axis.",
        Plain(|call| give(call.graph().radii(call.face(0)?)?.hi))).costs(20.0).needs_curve(),
    Builtin::new("cone_angle(face)", &[FACE], Is(Type::ANGLE), "The included angle of a cone.",
        Plain(|call| give(call.graph().cone_angle(call.face(0)?)?))).needs_curve(),
    Builtin::new("sweep(face)", &[FACE], Is(Type::ANGLE), "How far the face wraps round its axis, up to 360°.",
        Plain(|call| give(call.graph().sweep(call.face(0)?)?))).costs(60.0).needs_curve(),
    Builtin::new("curvatures(face)", &[FACE], Is(CURVATURES), "The two principal curvatures in the middle; positive is convex.",
        Plain(|call| give_list(curvatures(call)?))),
    Builtin::new("is_convex(face)", &[FACE], Is(Type::TRUTH), "Whether the face bulges, where it curves most.",
        Plain(|call| give(bulge(call)? > 0.0))).needs_curve(),
    Builtin::new("is_concave(face)", &[FACE], Is(Type::TRUTH), "Whether the face is hollow, where it curves most.",
        Plain(|call| give(bulge(call)? < 0.0))).needs_curve(),
    Builtin::new("faces_axis(face)", &[FACE], Is(Type::TRUTH), "Whether all of a round face looks towards its axis, as the wall of a bore does.",
        Plain(faces_axis)).costs(30.0).needs_curve(),
    Builtin::new("on_hull(face)", &[FACE], Is(Type::TRUTH), "Whether some of the face lies on the body's convex hull.",
        Plain(|call| call.face(0).map(|face| call.graph().on_hull(face).into()))).costs(200.0),
    Builtin::new("covered(face)", &[FACE], Is(Type::NUMBER), "The share of the face that looks at the body, not at open air.",
        Plain(|call| give(call.graph().covered(call.face(0)?)?))).costs(400.0),
    Builtin::new("thicknesses(face)", &[FACE], Is(Type::LENGTH.list()), "How deep the material is behind the face, square to it, at some points spread over it.",
        Plain(|call| give_list(call.graph().soundings(call.face(0)?).iter().map(|sounding| sounding.1)))).costs(400.0),
    Builtin::new("behind(face)", &[FACE], Is(Type::FACES), "The faces at which those depths end.",
        Plain(|call| give_list(call.graph().soundings(call.face(0)?).iter().map(|sounding| sounding.0)))).costs(400.0),
    Builtin::new("behind(face, depth)", &[FACE, LENGTH], Is(Type::FACES), "The faces that may stand back to back with this one, no farther off than `depth`. Of two faces that do, at least one lists the other; `solid_between` tells which they are.",
        Plain(|call| give_list(call.graph().backing(call.face(0)?, call.number(1)?)))).costs(400.0),
    Builtin::new("cast(point, direction)", &[POINT, DIRECTION], Is(Type::FACE), "The first face that a ray meets.",
        Plain(cast)).costs(100.0),
    Builtin::new("in_sight(p, q)", &[POINT, POINT], Is(Type::TRUTH), "Whether no face lies between two points.",
        Plain(in_sight)).costs(100.0),
    Builtin::new("inner_point(face)", &[FACE], Is(Type::POINT), "A point of the face near its centroid, which may itself be off the face.",
        Plain(inner_point)).costs(60.0),
    Builtin::new("across(faces)", &[FACES], Is(Type::FACES), "The other faces that share an edge with these.",
        Plain(|call| across(call, None))).costs(8.0),
    Builtin::new("across(faces, edge)", &[FACES, Parameter::Is(Type::EDGE)], Is(Type::FACES), "Likewise, by edges that are `convex`, `concave`, `smooth`, `straight` or `circular`.",
        Plain(|call| if let Value::Edge(kind) = call.args[1] { across(call, Some(kind)) } else { None })).costs(8.0),
    Builtin::new("outer(face)", &[FACE], Is(Type::FACES), "The neighbours on the outline, without those of holes and islands.",
        Plain(outer)).costs(8.0),
    Builtin::new("flanks(face)", &[FACE], Is(Type::FACES), "The faces that a curved face is tangent to along its length, as a fillet is to the two that it joins.",
        Plain(|call| give_list(call.graph().flanks(call.face(0)?).iter().copied()))).costs(60.0).needs_curve(),
    Builtin::new("coplanar_with(face)", &[FACE], Is(Type::FACES), "The faces in the same plane that look the same way, with this one.",
        Plain(coplanar_with)).costs(100.0),
    Builtin::new("coaxial_with(face)", &[FACE], Is(Type::FACES), "The faces about the same axis, with this one.",
        Plain(|call| give_list(call.graph().coaxial_with(call.face(0)?)))).costs(60.0).needs_curve(),
    Builtin::new("lowest(faces, direction)", &[FACES, DIRECTION], Is(Type::LENGTH), "The least `dot(point, direction)` on the faces.",
        Plain(|call| give(extent(call)?.lo))).costs(20.0),
    Builtin::new("highest(faces, direction)", &[FACES, DIRECTION], Is(Type::LENGTH), "The greatest.",
        Plain(|call| give(extent(call)?.hi))).costs(20.0),
    Builtin::new("extent(faces, direction)", &[FACES, DIRECTION], Is(Type::LENGTH), "The greatest less the least.",
        Plain(|call| give(extent(call)?.length()))).costs(20.0),
    Builtin::new("extent(points, direction)", &[POINTS, DIRECTION], Is(Type::LENGTH), "Likewise, of points.",
        Plain(|call| give(extent(call)?.length()))).costs(8.0),
    Builtin::new("height_above(faces, floors)", &[FACES, FACES], Is(Type::LENGTH), "How far the faces reach above the floors. Each point is measured square to the surface of the nearest floor, which may be curved.",
        Plain(height_above)).costs(40.0),
    Builtin::new("span(faces)", &[FACES], Is(Type::LENGTH), "About the greatest distance between two points of the faces.",
        Plain(span)).costs(200.0),
    Builtin::new("long_direction(faces, direction)", &[FACES, DIRECTION], Is(Type::DIRECTION), "The long side of the least rectangle round the faces, seen along `direction`.",
        Plain(long_direction)).costs(200.0),
];

fn area(call: &Call<'_>) -> f64 {
    call.args[0].faces().map(|face| call.graph().patch(face).area).sum()
}

fn centroid(call: &Call<'_>) -> Option<Value> {
    let patches = call.args[0].faces().map(|face| call.graph().patch(face));
    give(patches.map(|patch| patch.centroid * patch.area).sum::<DVec3>() / area(call))
}

fn loops(call: &Call<'_>) -> Option<Value> {
    let faces = &call.graph().patch(call.face(0)?).faces;
    give(faces.iter().map(|&face| call.graph().attributes(face).loops as f64).sum::<f64>())
}

fn centre(call: &Call<'_>) -> Option<Value> {
    match call.graph().lead(call.face(0)?).surface {
        Surface::Sphere { frame, .. } => give(frame.origin),
        _ => give(call.graph().axis(call.face(0)?)?.origin),
    }
}

fn curvatures(call: &Call<'_>) -> Option<[f64; 2]> {
    Some(call.graph().attributes(call.graph().patch(call.face(0)?).faces[0]).curvatures)
}

/// Positive for a convex face. A blend goes by its ball, however tight the corner that it turns.
fn bulge(call: &Call<'_>) -> Option<f64> {
    call.graph().patch(call.face(0)?).ball_radius.or(curvatures(call).map(|[least, most]| least + most))
}

fn faces_axis(call: &Call<'_>) -> Option<Value> {
    let (graph, face) = (call.graph(), call.face(0)?);
    graph.lead(face).surface.axis()?;
    match graph.patch(face).kind {
        SurfaceKind::Torus => {
            // On a torus only the angle round the tube counts.
            let looks_in =
                |face: &Face| face.region.bounds[1].middles(6).all(|v| v.cos() * face.sense() < 0.0);
            give(graph.faces_of(face).all(looks_in))
        }
        _ => give(!graph.lead(face).outward),
    }
}

fn cast(call: &Call<'_>) -> Option<Value> {
    give(call.graph().patch_of(call.graph().cast(&call.line(0)?, f64::INFINITY)?.face))
}

fn in_sight(call: &Call<'_>) -> Option<Value> {
    let (origin, end) = (call.vector(0)?, call.vector(1)?);
    let ray = (end - origin).try_normalize().map(|direction| Axis { origin, direction });
    give(ray.is_none_or(|ray| call.graph().cast(&ray, origin.distance(end)).is_none()))
}

fn inner_point(call: &Call<'_>) -> Option<Value> {
    let (graph, face) = (call.graph(), call.face(0)?);
    let (centroid, lead) = (graph.patch(face).centroid, graph.lead(face));
    let foot = lead.surface.locate(centroid, None);
    if lead.region.contains(foot) {
        return give(lead.surface.point(foot));
    }
    give(
        graph
            .samples(face)
            .map(|sample| sample.point)
            .min_by(|a, b| a.distance(centroid).total_cmp(&b.distance(centroid)))?,
    )
}

fn is_of_kind(crease: &Crease, kind: EdgeKind) -> bool {
    match kind {
        EdgeKind::Convex => crease.convexity == Convexity::Convex,
        EdgeKind::Concave => crease.convexity == Convexity::Concave,
        EdgeKind::Smooth => crease.convexity == Convexity::Smooth,
        EdgeKind::Straight => crease.kind == CurveKind::Line,
        EdgeKind::Circular => crease.kind == CurveKind::Circle,
    }
}

fn across(call: &Call<'_>, kind: Option<EdgeKind>) -> Option<Value> {
    let of_one = |face: PatchId| {
        call.world.remember(Fact::Across(kind), face, || {
            let borders = call
                .graph()
                .borders(face)
                .filter(|border| kind.is_none_or(|kind| is_of_kind(border.crease, kind)));
            Value::list(borders.map(|border| border.beyond))
        })
    };
    Some(match call.face(0) {
        Some(face) => of_one(face),
        None => Value::joined(call.args[0].faces().map(of_one)).filtered(|face| !call.args[0].holds(face)),
    })
}

fn outer(call: &Call<'_>) -> Option<Value> {
    let face = call.face(0)?;
    let beyond = || call.graph().borders(face).filter(|border| border.own.outer).map(|border| border.beyond);
    Some(call.world.remember(Fact::Outer, face, || Value::list(beyond())))
}

/// Faces that are in one plane but for rounding share their list, which on a frame may have thousands.
fn coplanar_with(call: &Call<'_>) -> Option<Value> {
    let (graph, face) = (call.graph(), call.face(0)?);
    let normal = graph.plane_normal(face)?;
    Some(call.world.remember(Fact::Coplanar, face, || {
        let all = Value::list(graph.coplanar_with(face));
        let is_exact = |&other: &PatchId| {
            let apart = graph.patch(other).centroid - graph.patch(face).centroid;
            graph.normal(other).is_some_and(|own| own.distance(normal) < 1e-10)
                && apart.dot(normal).abs() < 1e-7
        };
        all.faces()
            .filter(is_exact)
            .for_each(|other| drop(call.world.remember(Fact::Coplanar, other, || all.clone())));
        all
    }))
}

fn extent(call: &Call<'_>) -> Option<Interval> {
    let direction = call.direction(1)?;
    let of_points = Interval::of(call.args[0].vectors().map(|point| point.dot(direction)));
    Some(call.args[0].faces().map(|face| call.world.extent(face, direction)).fold(of_points, Interval::union))
}

fn height_above(call: &Call<'_>) -> Option<Value> {
    let floors: Vec<PatchId> = call.args[1].faces().collect();
    give(call.args[0].faces().filter_map(|face| call.graph().height_above(face, &floors)).reduce(f64::max)?)
}

/// The point farthest from the centroid is one end of a longest line, or nearly so.
fn span(call: &Call<'_>) -> Option<Value> {
    let farthest = |from: DVec3| {
        let mut best = (0.0, from);
        for face in call.args[0].faces() {
            let bounds = call.graph().patch(face).bounds;
            if (bounds.min - from).abs().max((bounds.max - from).abs()).length() > best.0 {
                let rated = call.graph().edge_points(face).map(|point| (point.distance(from), point));
                best = rated.fold(best, |best, next| if next.0 > best.0 { next } else { best });
            }
        }
        best
    };
    give(farthest(farthest(centroid(call)?.vector()?).1).0)
}

fn long_direction(call: &Call<'_>) -> Option<Value> {
    give(call.graph().long_direction(&call.faces(0), call.direction(1)?)?)
}
