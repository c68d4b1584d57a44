//! The inspection plan: from a feature's sizes to characteristics with limits, shapes and probe points.

mod actual;
mod alignment;
mod demand;
mod gauge;
mod general;
mod plan;
mod planner;
mod probe;
mod sections;
mod shape;
#[cfg(test)]
mod tests;
mod tie;
mod unit;

pub(crate) use alignment::Alignment;
pub(crate) use demand::{Demand, Holder};
use gauge::Gauge;
pub use general::GeneralTolerance;
pub(crate) use plan::Element;
pub use plan::{Characteristic, LimitSource, ProbePoint, Probes, Reach};
pub(crate) use planner::Planner;
pub(crate) use shape::{Lean, Shape};
pub(crate) use tie::{patches_by_face, patches_of, tie};
pub use unit::Unit;
pub(crate) use unit::conversion;
