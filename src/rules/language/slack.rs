//! By how much two values may differ and still be equal.

use super::types::Dimension;
use super::value::Value;
use crate::brep::Tolerance;

/// Which tolerance a comparison allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Slack {
    Length,
    Angle,
    /// One part in a million, for pure numbers, areas and the rest.
    Relative,
}

impl Slack {
    pub fn of(dimension: Dimension) -> Self {
        match dimension {
            Dimension::LENGTH => Self::Length,
            Dimension::ANGLE => Self::Angle,
            _ => Self::Relative,
        }
    }

    /// By how much `a` and `b` may differ and be equal.
    pub fn between(self, a: f64, b: f64, tolerance: &Tolerance) -> f64 {
        match self {
            Self::Length => tolerance.size,
            Self::Angle => tolerance.angle,
            Self::Relative => 1e-6 * a.abs().max(b.abs()).max(1e-3),
        }
    }

    #[inline]
    pub fn equal(self, a: &Value, b: &Value, tolerance: &Tolerance) -> bool {
        match (a, b) {
            (Value::Undefined, _) => false,
            (Value::Number(a), Value::Number(b)) => (a - b).abs() <= self.between(*a, *b, tolerance),
            (Value::Vector(a), Value::Vector(b)) if self == Self::Length => a.distance(*b) <= tolerance.size,
            (Value::Vector(a), Value::Vector(b)) => {
                a.distance(*b) <= tolerance.angle * a.length().max(b.length())
            }
            _ => a == b,
        }
    }
}
