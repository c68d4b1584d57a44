//! How near is near enough, for one body.

use crate::step::Units;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    /// How far an edge may stray from its faces, or a spline from the shape it stands for, in mm.
    pub fit: f64,
    /// Sizes that differ by less are equal, in mm.
    pub size: f64,
    /// Directions that differ by less are parallel, in radians.
    pub angle: f64,
}

impl Tolerance {
    /// No body's `size` is looser: a coarse file must not make 2.50 and 2.51 one size.
    pub const LOOSEST_SIZE: f64 = 5e-4;
    /// No body's `angle` is looser.
    pub const LOOSEST_ANGLE: f64 = 1e-4;

    /// What the file claims, kept within what exporters really achieve.
    pub fn stated(units: &Units) -> f64 {
        units.uncertainty.unwrap_or(1e-3).clamp(1e-5, 0.05)
    }

    /// For a body that measures `diagonal` from corner to corner.
    pub fn new(units: &Units, diagonal: f64) -> Self {
        let fit = Self::stated(units).clamp(2e-6 * diagonal, 1e-3 * diagonal).max(1e-7);
        let size = fit.min(Self::LOOSEST_SIZE);
        Self { fit, size, angle: (10.0 * fit / diagonal).clamp(1e-5, Self::LOOSEST_ANGLE) }
    }
}
