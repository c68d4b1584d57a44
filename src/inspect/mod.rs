//! The inspection plan: from a feature's sizes to characteristics with limits, shapes and probe points.

mod gauge;
mod general;
mod plan;
mod planner;
mod probe;
mod shape;
#[cfg(test)]
mod tests;
mod unit;

use gauge::Gauge;
pub use general::GeneralTolerance;
pub(crate) use plan::Element;
pub use plan::{Characteristic, ProbePoint, Probes, Reach};
pub(crate) use planner::Planner;
pub(crate) use shape::{Lean, Shape};
pub use unit::Unit;
pub(crate) use unit::conversion;
