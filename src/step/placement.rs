//! Points, directions and placements, in millimetres.

use glam::{DAffine3, DVec3};

use super::{Arg, Entity, Fault, Units};
use crate::math::Frame;

/// Up to three numbers; those missing are zero.
fn triple(list: Arg<'_>, read: impl Fn(Arg<'_>) -> Result<f64, Fault>) -> Result<DVec3, Fault> {
    let mut vector = DVec3::ZERO;
    for (index, item) in list.list()?.take(3).enumerate() {
        vector[index] = read(item)?;
    }
    Ok(vector)
}

impl Entity<'_> {
    pub(crate) fn point(self, units: &Units) -> Result<DVec3, Fault> {
        triple(self.last_list("CARTESIAN_POINT")?, |item| units.length(item, self))
    }

    pub(crate) fn direction(self) -> Result<DVec3, Fault> {
        let vector = triple(self.last_list("DIRECTION")?, |item| item.real())?;
        vector.try_normalize().ok_or_else(|| self.invalid("is a direction of no length"))
    }

    /// The direction of a `VECTOR`.
    pub(crate) fn vector_direction(self) -> Result<DVec3, Fault> {
        self.expect("VECTOR")?.at(1).entity()?.direction()
    }

    pub(crate) fn frame(self, units: &Units) -> Result<Frame, Fault> {
        let args = self.args();
        let (z, x) = match self.kind() {
            b"AXIS2_PLACEMENT_3D" | b"AXIS1_PLACEMENT" => (args.at(2), args.at(3)),
            b"AXIS2_PLACEMENT_2D" => (args.at(3), args.at(2)),
            _ => return Err(self.unexpected("a placement")),
        };
        let origin = args.at(1).entity()?.point(units)?;
        Ok(Frame::new(origin, direction_or(z, DVec3::Z)?, direction_or(x, DVec3::X)?))
    }

    /// The motion that a placement or a transformation operator stands for.
    pub(crate) fn motion(self, units: &Units) -> Result<DAffine3, Fault> {
        let Some(args) = self.part("CARTESIAN_TRANSFORMATION_OPERATOR_3D") else {
            return Ok(self.frame(units)?.affine());
        };
        // One, two or three names come first, by the edition of the schema.
        let names = args.len().saturating_sub(5);
        let args = args.skip(names);
        let (x, z) = (direction_or(args.at(0), DVec3::X)?, direction_or(args.at(4), DVec3::Z)?);
        let mut frame = Frame::new(args.at(2).entity()?.point(units)?, z, x);
        frame.y *= direction_or(args.at(1), frame.y)?.dot(frame.y).signum();
        let scale = if args.at(3).is_set() { args.at(3).real()? } else { 1.0 };
        if !(1e-9..1e9).contains(&scale) {
            return Err(self.invalid("has a scale that is no positive number"));
        }
        Ok(frame.affine() * DAffine3::from_scale(DVec3::splat(scale)))
    }
}

fn direction_or(arg: Arg<'_>, default: DVec3) -> Result<DVec3, Fault> {
    if arg.is_set() { arg.entity()?.direction() } else { Ok(default) }
}
