//! Values as the table and the page both write them.

use crate::inspect::{Characteristic, Probes, Reach, Unit};
use crate::math::{LengthUnit, format_number};
use crate::recognize::{Parameter, ParameterValue};

pub(super) fn size(number: f64, of: Unit, unit: LengthUnit) -> String {
    match of {
        Unit::Millimetre => unit.format(number),
        Unit::SquareMillimetre => format_number(number / unit.millimetres().powi(2)),
        Unit::Degree => format_number(number) + "°",
        _ => format_number(number),
    }
}

pub(super) fn triple(vector: &[f64; 3], of: Unit, unit: LengthUnit) -> String {
    format!("({})", vector.map(|number| size(number, of, unit)).join(", "))
}

pub(super) fn value(parameter: &Parameter, unit: LengthUnit) -> String {
    let size = |&number: &f64| size(number, parameter.unit, unit);
    let triple = |vector: &[f64; 3]| triple(vector, parameter.unit, unit);
    match &parameter.value {
        ParameterValue::Number(number) => size(number),
        ParameterValue::Numbers(numbers) => numbers.iter().map(size).collect::<Vec<_>>().join("/"),
        ParameterValue::Vector(vector) => triple(vector),
        ParameterValue::Vectors(vectors) => vectors.iter().map(triple).collect::<Vec<_>>().join(" or "),
        ParameterValue::Flag(flag) => if *flag { "yes" } else { "no" }.into(),
    }
}

pub(super) fn limits(characteristic: &Characteristic, unit: LengthUnit) -> Option<String> {
    let limits = [characteristic.lower, characteristic.upper];
    match limits.map(|limit| limit.map(|limit| size(limit, characteristic.unit, unit))) {
        [Some(lower), Some(upper)] => Some(format!("{lower} to {upper}")),
        [lower, upper] => {
            lower.map(|lower| format!("at least {lower}")).or(upper.map(|upper| format!("at most {upper}")))
        }
    }
}

pub(super) fn probes(probes: &Probes, unit: LengthUnit) -> String {
    let (count, ball) = (probes.points.len(), format!("a {} {} ball", unit.format(probes.ball), unit.name()));
    let faces = || probes.unreached.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    match probes.reach {
        Reach::Full => format!("{count} points for {ball}"),
        Reach::Partial => format!("{count} points for {ball}, which cannot reach {}", faces()),
        Reach::None => format!("{ball} cannot reach it"),
    }
}

/// A size for programs, with all the digits that mean something.
pub(super) fn exact(number: f64, of: Unit, unit: LengthUnit) -> f64 {
    if of == Unit::Millimetre { unit.exact(number) } else { number }
}
