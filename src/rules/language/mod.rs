//! What the language is made of: types, values, the nodes of a program, and the built-in functions.

pub(super) mod program;
pub(super) mod slack;
pub(super) mod types;
pub(super) mod value;
pub(super) mod vocabulary;
