//! The first step: finding rule files, taking them apart, and parsing their expressions. Each piece
//! keeps its place in the text, for messages.

pub(super) mod built_in;
pub(super) mod diagnostic;
pub(super) mod file;
pub(super) mod library;
pub(super) mod locate;
pub(super) mod names;
pub(super) mod on_demand;
mod prune;
pub(super) mod released;
pub(super) mod source;
pub(super) mod syntax;
pub(super) mod wanted;
