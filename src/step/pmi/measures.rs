//! Numbers with their units. Each has its own, which need not be that of the geometry.

use super::index::own_args;
use crate::math::rounded;
use crate::step::units::{Quantity, size_of};
use crate::step::{Entity, Fault, limits};

#[derive(Clone, Copy)]
pub(super) struct Measure {
    /// In mm or degrees.
    pub value: f64,
    /// Half of its last decimal place, likewise.
    pub rounding: f64,
}

impl Measure {
    pub fn of(entity: Entity<'_>) -> Result<Self, Fault> {
        let has_name = entity.kind() == b"MEASURE_REPRESENTATION_ITEM";
        let args = own_args(entity, "MEASURE_WITH_UNIT").skip(usize::from(has_name));
        let (number, unit) = (args.at(0).real()?, args.at(1).entity()?);
        let scale = match Quantity::of(unit) {
            Some(Quantity::Length) => rounded(size_of(unit)?, 9),
            Some(Quantity::Angle) => size_of(unit)?.to_degrees(),
            None => return Err(unit.invalid("is no unit of length or angle")),
        };
        if (number * scale).abs() > limits::LENGTH {
            return Err(entity.invalid("has a value that is too large"));
        }
        // A whole number is no rounding of one that is a fifth of a millimetre off.
        let least = (scale.log10().ceil() as i32).max(1);
        let decimals =
            (least..9).find(|&places| (rounded(number, places) - number).abs() < 1e-9).unwrap_or(9);
        Ok(Self { value: rounded(number * scale, 6), rounding: scale * 10f64.powi(-decimals) / 2.0 })
    }
}

pub(super) fn value_of(entity: Entity<'_>) -> Result<f64, Fault> {
    Measure::of(entity).map(|measure| measure.value)
}
