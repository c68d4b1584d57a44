//! What the network thinks. With no model these are undefined, so a rule can fall back on geometry.

use super::Run::Plain;
use super::signature::{FACE, FACES};
use super::{Builtin, Call, Parameter, Returns::Is, give, give_list};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("chance(faces, class)", &[FACES, Parameter::Is(Type::CLASS)], Is(Type::NUMBER), "The network's mean chance that the faces are of the class.",
        Plain(|call| give(total(call, &call.args[1], |chance| chance)? / call.items(0).len() as f64))).asks_network(),
    Builtin::new("likeliest(faces, classes)", &[FACES, Parameter::Is(Type::CLASS.list())], Is(Type::CLASS), "Of the classes, the one that the network finds likeliest for all the faces together. With no model, the first.",
        Plain(likeliest)).asks_network(),
    Builtin::new("agreement(a, b)", &[FACE, FACE], Is(Type::NUMBER), "The network's chance that two faces are of one class.",
        Plain(agreement)).asks_network(),
    Builtin::new("is_bottom(face)", &[FACE], Is(Type::TRUTH), "Whether the network takes the face for the bottom of its feature.",
        Plain(|call| give(call.world.prediction?.reading.is_bottom(call.face(0)?)))).asks_network(),
    Builtin::new("linked(face)", &[FACE], Is(Type::FACES), "The faces that the network puts in one feature with this one. A rule that groups by it should say so in `doubt`.",
        Plain(|call| give_list(call.world.prediction?.reading.cluster_of(call.face(0)?).iter().copied()))).asks_network(),
];

/// The sum of `term` of each face's chance of being of `class`.
fn total(call: &Call<'_>, class: &Value, term: fn(f64) -> f64) -> Option<f64> {
    let (prediction, Value::Class(class)) = (call.world.prediction?, class) else { return None };
    let own = prediction.classes[class.index()]?;
    Some(call.args[0].faces().map(|face| term(prediction.reading.chances(face)[own.index()].into())).sum())
}

fn likeliest(call: &Call<'_>) -> Option<Value> {
    // The floor keeps one face that the network is sure of, and wrong about, from outvoting the rest.
    let rated =
        call.items(1).filter_map(|class| Some((class, total(call, class, |chance| (chance + 1e-4).ln())?)));
    let best = rated.reduce(|best, next| if next.1 > best.1 + 0.1 { next } else { best });
    best.map(|best| best.0).or(call.items(1).next()).cloned()
}

fn agreement(call: &Call<'_>) -> Option<Value> {
    let reading = call.world.prediction?.reading;
    let (a, b) = (reading.chances(call.face(0)?), reading.chances(call.face(1)?));
    give(a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>())
}
