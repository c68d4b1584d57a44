//! From inspected sizes to what a measuring machine needs: limits, shapes and probe points.

mod gauge;
mod general;
mod probe;
mod shape;
#[cfg(test)]
mod tests;

pub(crate) use gauge::{Gauge, gauges};
pub use general::GeneralTolerance;
pub(crate) use probe::{Prober, Touch};
pub(crate) use shape::{Lean, Shape};
