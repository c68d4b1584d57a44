//! The units and tolerance of one representation context.

use super::{Arg, Entity, Fault, limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    /// Millimetres in the context's length unit.
    pub millimetres: f64,
    /// Radians in its angle unit.
    pub radians: f64,
    /// The distance, in mm, below which the exporter holds two points to be one.
    pub uncertainty: Option<f64>,
    /// False if the context names no length unit, and millimetres are assumed.
    pub stated: bool,
}

impl Units {
    pub const ASSUMED: Self = Self { millimetres: 1.0, radians: 1.0, uncertainty: None, stated: false };

    pub fn of(context: Entity<'_>) -> Result<Self, Fault> {
        let mut units = Self::ASSUMED;
        for unit in listed(context, "GLOBAL_UNIT_ASSIGNED_CONTEXT")? {
            match Quantity::of(unit) {
                Some(Quantity::Length) => (units.millimetres, units.stated) = (size_of(unit)?, true),
                Some(Quantity::Angle) => units.radians = size_of(unit)?,
                None => {}
            }
        }
        // The uncertainty is only advice, so a broken one does not cost the part.
        let stated = listed(context, "GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT").unwrap_or_default();
        units.uncertainty = stated.into_iter().find_map(|entity| {
            let (value, unit) = measure(entity).ok()?;
            let scale = size_of(unit).ok().filter(|_| Quantity::of(unit) == Some(Quantity::Length));
            Some(value * scale?).filter(|&distance| distance > 0.0)
        });
        Ok(units)
    }

    /// A length in mm.
    pub fn length(&self, arg: Arg<'_>, owner: Entity<'_>) -> Result<f64, Fault> {
        let length = arg.real()? * self.millimetres;
        if length.abs() > limits::LENGTH {
            return Err(owner.invalid(format!("has a length beyond {:e} mm", limits::LENGTH)));
        }
        Ok(length)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Length,
    Angle,
}

impl Quantity {
    pub fn of(unit: Entity<'_>) -> Option<Self> {
        let si = unit.part("SI_UNIT").map(|args| args.at(args.len().saturating_sub(1)).word());
        if unit.part("LENGTH_UNIT").is_some() || si == Some(b"METRE") {
            Some(Self::Length)
        } else if unit.part("PLANE_ANGLE_UNIT").is_some() || si == Some(b"RADIAN") {
            Some(Self::Angle)
        } else {
            None
        }
    }
}

/// The entities in the last argument of one part of `context`.
fn listed<'a>(context: Entity<'a>, part: &str) -> Result<Vec<Entity<'a>>, Fault> {
    let Some(args) = context.part(part) else { return Ok(Vec::new()) };
    args.at(args.len().saturating_sub(1)).each(Arg::entity)
}

fn measure(entity: Entity<'_>) -> Result<(f64, Entity<'_>), Fault> {
    let args = entity.part("MEASURE_WITH_UNIT").unwrap_or_else(|| entity.args());
    Ok((args.at(0).real()?, args.at(1).entity()?))
}

/// A unit in millimetres or radians.
pub(super) fn size_of(unit: Entity<'_>) -> Result<f64, Fault> {
    size(unit, 0)
}

fn size(unit: Entity<'_>, depth: usize) -> Result<f64, Fault> {
    if let Some(args) = unit.part("CONVERSION_BASED_UNIT") {
        let (factor, base) = measure(args.at(args.len().saturating_sub(1)).entity()?)?;
        let size = factor * size(base, unit.deeper(depth)?)?;
        // Exporters round the degree to as few as four digits.
        let degree = 1f64.to_radians();
        return match size {
            _ if (size / degree - 1.0).abs() < 1e-3 => Ok(degree),
            1e-9..1e9 => Ok(size),
            _ => Err(unit.invalid(format!("is a unit of impossible size {size}"))),
        };
    }
    let args = unit.expect("SI_UNIT")?;
    let prefix = args.len().saturating_sub(2);
    let power = match args.at(prefix).word() {
        b"" => 0,
        b"KILO" => 3,
        b"HECTO" => 2,
        b"DECA" => 1,
        b"DECI" => -1,
        b"CENTI" => -2,
        b"MILLI" => -3,
        b"MICRO" => -6,
        b"NANO" => -9,
        _ => return Err(unit.invalid("has a prefix outside nano to kilo")),
    };
    Ok(10f64.powi(power + if args.at(prefix + 1).word() == b"METRE" { 3 } else { 0 }))
}
