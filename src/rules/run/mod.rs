//! The last step: evaluating compiled rules on the graph of a body, to find its features.

pub(super) mod evaluate;
pub(super) mod found;
pub(super) mod matching;
pub(super) mod pack;
mod remeasure;
pub(super) mod search;
