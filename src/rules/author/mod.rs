//! Help for those who write rules: warnings, examples, explanations, and rules learned from faces.

mod eval;
mod explain;
mod learn;
mod lint;
mod overrides;
mod part;
mod trace;
mod trial;
mod twins;
mod words;

pub use learn::{Learned, Lesson};
pub(super) use lint::lint;
pub use trial::Trial;
