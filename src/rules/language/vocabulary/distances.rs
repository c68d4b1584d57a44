//! Distances between faces that need not face each other, and along rays.

use super::Run::Plain;
use super::signature::{DIRECTION, FACE, FACES, POINT};
use super::{Builtin, Call, Parameter, Returns::Is, give, give_list};
use crate::graph::{Neck, PatchId};
use crate::math::{Axis, Interval};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

/// The work of searching a face for an extreme.
const SEARCH: f64 = 5000.0;

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("nearest(faces, faces)", &[FACES, FACES], Is(Type::LENGTH), "The least distance between the trimmed faces, whichever way they look. It is 0 if they touch.",
        Plain(nearest)).symmetric().costs(SEARCH),
    Builtin::new("nearest(point, faces)", &[POINT, FACES], Is(Type::LENGTH), "Likewise, from a point.",
        Plain(|call| give(nearest_point(call)?.vector()?.distance(call.vector(0)?)))).costs(100.0),
    Builtin::new("nearest_point(point, faces)", &[POINT, FACES], Is(Type::POINT), "The point of the faces at that distance.",
        Plain(nearest_point)).costs(100.0),
    Builtin::new("least_thickness(faces, faces)", &[FACES, FACES], Is(Type::LENGTH), "The shortest line through the material from one of the first faces to one of the second, where they look away from each other within 60°. It is 0 at the edge of a wedge.",
        Plain(|call| give(neck(call)?.thickness))).costs(SEARCH),
    Builtin::new("thinnest_point(faces, faces)", &[FACES, FACES], Is(Type::POINT), "The middle of that line.",
        Plain(|call| give(neck(call)?.middle))).costs(SEARCH),
    Builtin::new("close_behind(face, depth)", &[FACE, Parameter::Is(Type::LENGTH)], Is(Type::FACES), "The faces to which that line is no longer than `depth`, and which stand back to back with this one there, within 25°, and do not touch it. It is slower than `behind`, but misses no narrow place.",
        Plain(|call| give_list(call.graph().close_behind(call.face(0)?, call.number(1)?)))).costs(SEARCH),
    Builtin::new("cast_distance(point, direction)", &[POINT, DIRECTION], Is(Type::LENGTH), "How far a ray goes before it meets the face that `cast` gives.",
        Plain(|call| give(call.graph().cast(&call.line(0)?, f64::INFINITY)?.distance))).costs(100.0),
    Builtin::new("radii_about(faces, point, direction)", &[FACES, POINT, DIRECTION], Is(Type::LENGTH.list()), "The least and greatest distance of the faces from the line through the point.",
        Plain(radii_about)).costs(SEARCH),
];

fn nearest(call: &Call<'_>) -> Option<Value> {
    let [some, others] = [0, 1].map(|place| call.args[place].faces().collect::<Vec<PatchId>>());
    give(call.graph().least_distance(&some, &others)?)
}

fn neck(call: &Call<'_>) -> Option<Neck> {
    call.graph().thinnest_neck(&call.faces(0), &call.faces(1))
}

fn nearest_point(call: &Call<'_>) -> Option<Value> {
    give(call.graph().nearest_point(call.vector(0)?, call.args[1].faces())?)
}

fn radii_about(call: &Call<'_>) -> Option<Value> {
    let line: Axis = call.line(1)?;
    let radii =
        call.args[0].faces().map(|face| call.graph().distances_from(face, line)).reduce(Interval::union)?;
    give_list([radii.lo, radii.hi])
}
