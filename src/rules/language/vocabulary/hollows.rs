//! Functions that see through blends and chamfers, and that know from where a tool comes.

use super::Run::Plain;
use super::signature::{DIRECTION, FACE, FACES};
use super::{Builtin, Call, Parameter, Returns::Is, give, give_list};
use crate::graph::{Convexity, Join, PatchId, Role, Setup};
use crate::rules::language::types::Type;
use crate::rules::language::value::{EdgeKind, Value};

const EDGE: Parameter = Parameter::Is(Type::EDGE);

#[rustfmt::skip]
pub(super) const CORNERS: &[Builtin] = &[
    Builtin::new("meets(faces, edge)", &[FACES, EDGE], Is(Type::FACES), "The other faces that these would meet at `concave`, `convex` or `smooth` edges, if no edge were eased. An easing is a blend or a chamfer, of any size.",
        Plain(|call| met(call, |_| true))).costs(10.0),
    Builtin::new("meets_outside(faces, edge)", &[FACES, EDGE], Is(Type::FACES), "Those of them that they meet along their outlines.",
        Plain(|call| met(call, |join| join.outer))).costs(10.0),
    Builtin::new("meets_inside(faces, edge)", &[FACES, EDGE], Is(Type::FACES), "Those that they meet round holes and islands.",
        Plain(|call| met(call, |join| !join.outer))).costs(10.0),
    Builtin::new("easings_along(faces, edge)", &[FACES, EDGE], Is(Type::FACES), "The easings through which they meet others at such edges.",
        Plain(|call| give_list(joins(call)?.filter_map(|join| join.easing)))).costs(10.0),
    Builtin::new("easings_among(faces)", &[FACES], Is(Type::FACES), "The easings between the faces, and in the corners between those.",
        Plain(|call| give_list(call.graph().easings_among(&call.faces(0))))).costs(40.0),
    Builtin::new("eased_faces(face)", &[FACE], Is(Type::FACES), "The faces that an easing lies between. Any other face has none.",
        Plain(|call| give_list(call.graph().easing(call.face(0)?)?.lands.iter().copied()))),
    Builtin::new("connected_sets(faces)", &[FACES], Is(Type::FACES.list()), "The faces, in lists of those that touch or meet through an easing.",
        Plain(connected_sets)).costs(50.0),
];

#[rustfmt::skip]
pub(super) const HOLLOWS: &[Builtin] = &[
    Builtin::new("is_floor(face)", &[FACE], Is(Type::TRUTH), "Whether the face looks towards its [setup](features.md#setups-and-stock) or is a curved skin, and walls rise from it.",
        Plain(|call| give(call.graph().has_role(call.face(0)?, Role::Floor)))).costs(4.0),
    Builtin::new("is_top(face)", &[FACE], Is(Type::TRUTH), "Whether it looks that way, but is the top of a tab or a low rib, past which its walls go on down.",
        Plain(|call| give(call.graph().has_role(call.face(0)?, Role::Top)))).costs(4.0),
    Builtin::new("is_profile(face)", &[FACE], Is(Type::TRUTH), "Whether the side of a tool makes all of the face's hollow, as in a window or in a notch through a plate. One of its faces may still count as its floor.",
        Plain(|call| give(call.graph().reading_of(call.face(0)?)?.is_profile))).costs(4.0),
    Builtin::new("footing(face)", &[FACE], Is(Type::FACES), "The floors that a wall stands on. The underside of a lip stands on the wall that carries it.",
        Plain(|call| give_list(call.graph().footing(call.face(0)?).iter().copied()))).costs(100.0),
    Builtin::new("tool_direction(face)", &[FACE], Is(Type::DIRECTION), "The way from which a face of a hollow is read as a floor or a wall.",
        Plain(|call| give(call.graph().reading_of(call.face(0)?)?.up))).costs(4.0),
    Builtin::new("setup_directions(faces)", &[FACES], Is(Type::DIRECTION.list()), "The directions of the setups that list any of the faces, the main one first.",
        Plain(setup_directions)).costs(200.0),
    Builtin::new("precedence(face)", &[FACE], Is(Type::NUMBER), "How many directions were chosen before that one. Where two faces disagree on which way is up, the lesser is the surer.",
        Plain(|call| give(call.graph().reading_of(call.face(0)?)?.precedence as f64))).costs(4.0),
    Builtin::new("rising_from(floors)", &[FACES], Is(Type::FACES), "The faces that rise from the outlines of the floors, by 40° or more.",
        Plain(rising_from)).costs(20.0),
    Builtin::new("hollow_with(face)", &[FACE], Is(Type::FACES), "All faces that inside corners connect with this one, and their easings.",
        Plain(hollow_with)).costs(20.0),
    Builtin::new("common_run(faces)", &[FACES], Is(Type::DIRECTION), "The direction along which all the faces run, if there is one.",
        Plain(|call| give(call.graph().common_run(&call.faces(0))?))).costs(40.0),
    Builtin::new("wrap(walls, up)", &[FACES, DIRECTION], Is(Type::ANGLE), "How far the walls' normals turn about `up`: 90° in a square corner, 180° in a channel, and more if they close round something.",
        Plain(|call| give(call.graph().wrap(&call.faces(0), call.direction(1)?)))).costs(40.0),
    Builtin::new("walled_share(floors, walls)", &[FACES, FACES], Is(Type::NUMBER), "The share of the floors' outline along which the walls rise.",
        Plain(|call| give(call.graph().walled_share(&call.faces(0), &call.faces(1))))).costs(20.0),
    Builtin::new("lengthwise(outline, walls, up)", &[FACES, FACES, DIRECTION], Is(Type::DIRECTION), "The direction of a hollow's length: along its flat walls if they are square to each other, and else along the least rectangle round the outline.",
        Plain(|call| give(call.graph().lengthwise(&call.faces(0), &call.faces(1), call.direction(2)?)?))).costs(200.0),
    Builtin::new("is_relief(face, walls)", &[FACE, FACES], Is(Type::TRUTH), "Whether the face is a dog-bone or T-bone relief: a round that is cut past a corner, and leaves a flat one of the walls at an outside edge.",
        Plain(|call| give(call.graph().is_relief(call.face(0)?, &call.faces(1))))).costs(20.0),
    Builtin::new("clear_reach(outline, walls, direction)", &[FACES, FACES, DIRECTION], Is(Type::LENGTH), "As `highest` of the outline, but not past the walls that close that side. So reliefs and gaps in a wall do not count.",
        Plain(|call| give(call.graph().clear_reach(&call.faces(0), &call.faces(1), call.direction(2)?)))).costs(60.0),
];

fn setup_directions(call: &Call<'_>) -> Option<Value> {
    let faces = call.faces(0);
    let lists_any = |setup: &&Setup| setup.faces.iter().any(|face| faces.binary_search(face).is_ok());
    give_list(call.graph().setups().list.iter().filter(lists_any).map(|setup| setup.direction))
}

/// The joins of the first argument's faces that are of the second's kind.
fn joins<'a>(call: &'a Call<'_>) -> Option<impl Iterator<Item = &'a Join>> {
    let convexity = match call.args[1] {
        Value::Edge(EdgeKind::Convex) => Convexity::Convex,
        Value::Edge(EdgeKind::Concave) => Convexity::Concave,
        Value::Edge(EdgeKind::Smooth) => Convexity::Smooth,
        _ => return None,
    };
    let all = call.args[0].faces().flat_map(|face| call.graph().joins(face));
    Some(all.filter(move |join| join.convexity == convexity))
}

fn met(call: &Call<'_>, counts: fn(&Join) -> bool) -> Option<Value> {
    others(call, joins(call)?.filter(|join| counts(join)).map(|join| join.beyond))
}

/// The list of those faces that are not in the first argument.
fn others(call: &Call<'_>, faces: impl Iterator<Item = PatchId>) -> Option<Value> {
    give_list(faces.filter(|&face| !call.args[0].holds(&face.into())))
}

fn rising_from(call: &Call<'_>) -> Option<Value> {
    let risers = call.args[0].faces().flat_map(|floor| call.graph().risers(floor));
    others(call, risers.filter(|join| join.outer).map(|join| join.beyond))
}

fn connected_sets(call: &Call<'_>) -> Option<Value> {
    let sets = call.graph().connected_sets(&call.faces(0));
    give_list(sets.into_iter().map(|set| Value::inner_list(set.into_iter().map(Value::from))))
}

/// The faces of a hollow share one list, which may have thousands.
fn hollow_with(call: &Call<'_>) -> Option<Value> {
    let hollow = call.graph().hollow_with(call.face(0)?);
    Some(
        call.world
            .remember(super::world::Fact::Hollow, *hollow.first()?, || Value::list(hollow.iter().copied())),
    )
}
