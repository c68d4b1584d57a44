//! The last step: evaluating compiled rules on the graph of a body, to find its features.

mod advice;
pub(super) mod contest;
pub(super) mod evaluate;
pub(super) mod found;
mod likeness;
pub(super) mod matching;
pub(super) mod pack;
mod ranking;
mod remeasure;
pub(super) mod search;
