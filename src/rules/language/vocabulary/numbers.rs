//! Functions of numbers and vectors.

use glam::DVec3;

use super::Parameter::{Alike, Number, Numbers, Quantities, Single, Vector};
use super::Returns::{First, Is, Item, NumberProduct, VectorProduct};
use super::Run::Plain;
use super::signature::POINT;
use super::{Builtin, Call, Parameter, give, give_list};
use crate::math::{angle_between, canonical_direction};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

const ANGLE: Parameter = Parameter::Is(Type::ANGLE);

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("defined(x)", &[Single], Is(Type::TRUTH), "Whether there is a value.",
        Plain(|call| give(call.args[0] != Value::Undefined))),
    Builtin::new("otherwise(x, y)", &[Single, Alike], First, "`x` if it is defined, else `y`.",
        Plain(|call| call.items(0).chain(call.items(1)).next().cloned())),
    Builtin::new("abs(x)", &[Number], First, "The size without its sign.",
        Plain(|call| give(call.number(0)?.abs()))),
    Builtin::new("min(numbers)", &[Numbers], Item, "The least.",
        Plain(|call| give(call.args[0].numbers().reduce(f64::min)?))),
    Builtin::new("max(numbers)", &[Numbers], Item, "The greatest.",
        Plain(|call| give(call.args[0].numbers().reduce(f64::max)?))),
    Builtin::new("sum(numbers)", &[Numbers], Item, "The total.",
        Plain(|call| give(call.args[0].numbers().sum::<f64>()))),
    Builtin::new("mean(values)", &[Quantities], Item, "The mean of numbers or vectors.",
        Plain(mean)),
    Builtin::new("same(values)", &[Quantities], Item, "The value that they all equal; undefined if they differ.",
        Plain(|call| call.items(0).next().filter(|first| call.items(0).all(|other| call.equal(first, other))).cloned())),
    Builtin::new("distinct(numbers)", &[Numbers], First, "Each value once, ascending.",
        Plain(distinct)),
    Builtin::new("hypot(x, y)", &[Number, Alike], First, "The long side of the right triangle with these two.",
        Plain(|call| give(call.number(0)?.hypot(call.number(1)?)))),
    Builtin::new("sin(angle)", &[ANGLE], Is(Type::NUMBER), "The sine.",
        Plain(|call| give(call.number(0)?.sin()))),
    Builtin::new("cos(angle)", &[ANGLE], Is(Type::NUMBER), "The cosine.",
        Plain(|call| give(call.number(0)?.cos()))),
    Builtin::new("tan(angle)", &[ANGLE], Is(Type::NUMBER), "The tangent.",
        Plain(|call| give(call.number(0)?.tan()))),
    Builtin::new("atan(rise, run)", &[Number, Alike], Is(Type::ANGLE), "The angle of a slope, from -180° to 180°.",
        Plain(|call| give(call.number(0)?.atan2(call.number(1)?)))),
    Builtin::new("sqrt(area)", &[Parameter::Is(Type::AREA)], Is(Type::LENGTH), "The side of the square with this area.",
        Plain(|call| give(call.number(0)?.sqrt()))),
    Builtin::new("rounded(x, step)", &[Number, Alike], First, "The nearest whole multiple of `step`.",
        Plain(|call| give((call.number(0)? / call.number(1)?).round() * call.number(1)?))),
    Builtin::new("dot(u, v)", &[Vector, Vector], NumberProduct, "The dot product.",
        Plain(|call| give(call.vector(0)?.dot(call.vector(1)?)))).symmetric(),
    Builtin::new("cross(u, v)", &[Vector, Vector], VectorProduct, "The cross product.",
        Plain(|call| give(call.vector(0)?.cross(call.vector(1)?)))),
    Builtin::new("magnitude(v)", &[Vector], NumberProduct, "The length of a vector.",
        Plain(|call| give(call.vector(0)?.length()))),
    Builtin::new("unit(v)", &[Vector], Is(Type::DIRECTION), "The direction of a vector that is not next to nothing.",
        Plain(|call| give(call.direction(0).filter(|_| call.vector(0).is_some_and(|v| v.length() > 1e-6))?))),
    Builtin::new("undirected(v)", &[Vector], Is(Type::DIRECTION), "The same direction for `v` and `-v`, for an axis or normal that has no sense.",
        Plain(|call| give(canonical_direction(call.direction(0)?)))),
    Builtin::new("square_to(v)", &[Vector], Is(Type::DIRECTION), "Some direction at right angles to `v`.",
        Plain(|call| give(call.direction(0)?.any_orthonormal_vector()))),
    Builtin::new("angle(u, v)", &[Vector, Vector], Is(Type::ANGLE), "The angle between two vectors, 0° to 180°.",
        Plain(|call| give(angle_between(call.direction(0)?, call.direction(1)?)))),
    Builtin::new("parallel(u, v)", &[Vector, Vector], Is(Type::TRUTH), "Whether they point the same way or opposite ways.",
        Plain(|call| give(call.direction(0)?.cross(call.direction(1)?).length() <= call.graph().body.tolerance.angle))).symmetric(),
    Builtin::new("perpendicular(u, v)", &[Vector, Vector], Is(Type::TRUTH), "Whether they are at right angles.",
        Plain(|call| give(call.direction(0)?.dot(call.direction(1)?).abs() <= call.graph().body.tolerance.angle))).symmetric(),
    Builtin::new("distance(p, q)", &[POINT, POINT], Is(Type::LENGTH), "The distance between two points.",
        Plain(|call| give(call.vector(0)?.distance(call.vector(1)?)))).symmetric(),
];

fn mean(call: &Call<'_>) -> Option<Value> {
    let (values, count) = (&call.args[0], call.items(0).len() as f64);
    match call.items(0).next()? {
        Value::Vector(_) => give(values.vectors().sum::<DVec3>() / count),
        _ => give(values.numbers().sum::<f64>() / count),
    }
}

fn distinct(call: &Call<'_>) -> Option<Value> {
    let mut numbers: Vec<f64> = call.args[0].numbers().collect();
    numbers.sort_unstable_by(f64::total_cmp);
    numbers.dedup_by(|a, b| call.equal(&(*a).into(), &(*b).into()));
    give_list(numbers)
}
