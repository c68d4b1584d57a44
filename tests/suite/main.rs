//! Tests through the public API and the command, in one binary so that it is linked once.

mod authoring;
mod bad_input;
mod batches;
mod changes;
mod classes;
mod command;
mod cross_check;
mod expressions;
mod features;
mod invariance;
mod learning;
mod limits;
mod machining;
mod mistakes;
mod names;
mod outputs;
mod plans;
mod pmi;
mod reading;
mod retraining;
mod rule_files;
mod sheet_metal;
mod support;
mod typed;
mod unusual;
mod walls;
