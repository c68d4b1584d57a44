//! Functions of two faces.

use std::sync::Arc;

use super::Run::Plain;
use super::signature::{FACE, FACES};
use super::{Builtin, Call, Relation, Returns::Is, give, give_list};
use crate::graph::{Filling, Gap, Thickness};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

/// The work of measuring a gap. Asking more about the same one is free.
const GAP: f64 = 1000.0;

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("adjacent(a, b)", &[FACE, FACE], Is(Type::TRUTH), "Whether the faces share an edge.",
        Plain(|call| give(call.graph().creases_between(call.face(0)?, call.face(1)?).next().is_some()))).relates(Relation::Adjacent).costs(6.0),
    Builtin::new("border(faces, faces)", &[FACES, FACES], Is(Type::LENGTH), "The length of the edges between two sets of faces.",
        Plain(border)).costs(12.0),
    Builtin::new("border_ahead(face, faces, floor)", &[FACE, FACES, FACE], Is(Type::LENGTH), "As `border`, but each edge counts by how squarely the face runs away from the floor's surface there: in full at the top of an upright wall, not at all at its ends, and negatively at its root.",
        Plain(border_ahead)).costs(20.0),
    Builtin::new("dihedral(a, b)", &[FACE, FACE], Is(Type::ANGLE), "The angle through the material at their longest shared edge: 90° on a cube, 270° in a pocket.",
        Plain(dihedral)).costs(6.0),
    Builtin::new("coplanar(a, b)", &[FACE, FACE], Is(Type::TRUTH), "Whether they lie in one plane and look one way.",
        Plain(|call| give(call.graph().coplanar(call.face(0)?, call.face(1)?)))).relates(Relation::Coplanar),
    Builtin::new("coaxial(a, b)", &[FACE, FACE], Is(Type::TRUTH), "Whether two cylinders, cones or tori share an axis.",
        Plain(|call| give(call.graph().coaxial(call.face(0)?, call.face(1)?)))).relates(Relation::Coaxial),
    Builtin::new("solid_between(a, b)", &[FACE, FACE], Is(Type::TRUTH), "Whether they stand back to back, within 25°, with only material between at least half of their overlap.",
        Plain(|call| give(call.graph().is_filled(call.face(0)?, call.face(1)?, Filling::Solid)))).relates(Relation::Facing(Filling::Solid)).costs(GAP),
    Builtin::new("air_between(a, b)", &[FACE, FACE], Is(Type::TRUTH), "Likewise, face to face across air.",
        Plain(|call| give(call.graph().is_filled(call.face(0)?, call.face(1)?, Filling::Air)))).relates(Relation::Facing(Filling::Air)).costs(GAP),
    Builtin::new("distance(a, b)", &[FACE, FACE], Is(Type::LENGTH), "For faces that look opposite ways and overlap: midway between the least and greatest distance, taken square to the middle surface.",
        Plain(|call| give(thickness(call)?.range.at(0.5)))).symmetric().bounds_gap().costs(GAP),
    Builtin::new("min_distance(a, b)", &[FACE, FACE], Is(Type::LENGTH), "The least of those distances.",
        Plain(|call| give(thickness(call)?.range.lo))).symmetric().bounds_gap().costs(GAP),
    Builtin::new("max_distance(a, b)", &[FACE, FACE], Is(Type::LENGTH), "The greatest.",
        Plain(|call| give(thickness(call)?.range.hi))).symmetric().bounds_gap().costs(GAP),
    Builtin::new("rough_distances(a, b)", &[FACE, FACE], Is(Type::LENGTH.list()), "The least and the greatest. They are exact for planes. For curved faces they come from a few rays, which is far quicker.",
        Plain(|call| gap(call).and_then(|gap| give_list([gap.sampled.range.lo, gap.sampled.range.hi])))).symmetric().costs(GAP),
    Builtin::new("narrowest(a, b)", &[FACE, FACE], Is(Type::POINT), "The point halfway between the faces where that distance is least.",
        Plain(|call| give(thickness(call)?.narrowest))).symmetric().costs(GAP),
    Builtin::new("overlap(a, b)", &[FACE, FACE], Is(Type::NUMBER), "The share of the smaller face that is opposite the other. Exact for planes, sampled for curved faces.",
        Plain(overlap)).symmetric().costs(GAP),
    Builtin::new("overlap_width(a, b)", &[FACE, FACE], Is(Type::LENGTH), "Twice the overlap's area over its perimeter, with small holes filled in: the width of a strip, or half the side of a square.",
        Plain(|call| gap(call).map(|gap| gap.width.into()))).symmetric().costs(GAP),
    Builtin::new("overlap_outline(a, b)", &[FACE, FACE], Is(Type::POINT.list()), "Points round the overlap, on the middle surface.",
        Plain(|call| give_list(gap(call)?.outline.iter().copied()))).symmetric().costs(GAP),
    Builtin::new("middle(a, b)", &[FACE, FACE], Is(Type::POINT), "A point halfway between the faces, well inside the overlap.",
        Plain(|call| give(gap(call)?.middle))).symmetric().costs(GAP),
];

fn gap(call: &Call<'_>) -> Option<Arc<Gap>> {
    call.graph().gap(call.face(0)?, call.face(1)?)
}

fn thickness(call: &Call<'_>) -> Option<Thickness> {
    gap(call).map(|gap| call.graph().thickness(&gap))
}

fn overlap(call: &Call<'_>) -> Option<Value> {
    let smaller = call.graph().patch(call.face(0)?).area.min(call.graph().patch(call.face(1)?).area);
    give(gap(call).map_or(0.0, |gap| (gap.area / smaller).min(1.0)))
}

fn border(call: &Call<'_>) -> Option<Value> {
    let pairs = call.args[0].faces().flat_map(|a| call.args[1].faces().map(move |b| (a, b)));
    give(pairs.flat_map(|(a, b)| call.graph().creases_between(a, b)).map(|crease| crease.length).sum::<f64>())
}

fn border_ahead(call: &Call<'_>) -> Option<Value> {
    let (face, floor) = (call.face(0)?, call.face(2)?);
    let others = call.args[1].faces().filter(|&other| other != face);
    give(others.map(|other| call.graph().border_ahead(face, other, floor)).sum::<f64>())
}

fn dihedral(call: &Call<'_>) -> Option<Value> {
    let creases = call.graph().creases_between(call.face(0)?, call.face(1)?);
    give(creases.max_by(|a, b| a.length.total_cmp(&b.length))?.dihedral)
}
