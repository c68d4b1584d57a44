//! The units in which sizes are reported.

use serde::Serialize;

use crate::math::rounded;
use crate::rules::{Dimension, Type};

/// The unit of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unit {
    /// A count, ratio, direction or flag.
    None,
    /// A length or point.
    #[serde(rename = "mm")]
    Millimetre,
    /// An area.
    SquareMillimetre,
    /// An angle.
    #[serde(rename = "deg")]
    Degree,
    /// Some other product of millimetres and degrees.
    Other,
}

/// The unit of a type, and what turns its numbers into those of the results.
pub(crate) fn conversion(of: Type) -> (Unit, impl Fn(f64) -> f64 + Copy) {
    let (unit, decimals) = match of.dimension() {
        Dimension::NONE => (Unit::None, 9),
        Dimension::LENGTH => (Unit::Millimetre, 6),
        Dimension::AREA => (Unit::SquareMillimetre, 6),
        Dimension::ANGLE => (Unit::Degree, 6),
        _ => (Unit::Other, 9),
    };
    (unit, move |number: f64| rounded(number * of.dimension().output_scale(), decimals))
}
