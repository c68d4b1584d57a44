//! Reads a STEP solid and lists its features with their sizes.
//!
//! A [`RuleSet`] says what a rib, fillet or hole is. A [`Recognizer`] applies it to files, and
//! gives a [`Report`] for each. Lengths are millimetres and angles degrees, whatever the file's units.
//!
//! ```
//! use recognize::{Recognizer, RuleSet};
//!
//! let recognizer = Recognizer::new(RuleSet::load("aerospace")?);
//! let report = recognizer.read_file("examples/frame.step")?;
//! let features = report.bodies.iter().flat_map(|body| &body.features);
//! let ribs: Vec<f64> = features
//!     .filter(|feature| feature.kind == "rib")
//!     .filter_map(|rib| rib.number("thickness"))
//!     .collect();
//! assert_eq!(ribs.len(), 22);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! With `default-features = false` that is all there is. The features `generate` and `train` add
//! synthetic parts and training.

// What only training or the generator calls is left to the linker.
#![cfg_attr(not(feature = "train"), allow(dead_code, unused_imports))]

mod brep;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "generate")]
mod generate;
mod graph;
mod inspect;
mod math;
mod model;
mod recognize;
mod report;
mod revision;
mod rules;
mod step;
#[cfg(feature = "train")]
mod train;
mod truth;

pub use brep::SurfaceKind;
#[cfg(feature = "generate")]
pub use generate::{Family, GeneratedPart};
pub use inspect::{Characteristic, GeneralTolerance, LimitSource, ProbePoint, Probes, Reach, Unit};
pub use math::{LengthUnit, parse_length};
pub use model::{Device, DeviceError, Model, ModelError, Preset};
pub use recognize::{
    Body, Check, DatumFeature, DatumSource, Datums, Face, Feature, GraphArrays, Instance, OptionError,
    OtherReading, Parameter, ParameterValue, Placement, ReadError, Recognizer, Report, Role, Setup, Status,
    Stock, StockShape, Timings,
};
pub use report::Format;
pub use revision::{Change, ChangeKind, Diff, Movement, Revision, RevisionError};
pub use rules::{Diagnostic, Learned, Lesson, RuleError, RuleSet, RuleSetBuilder, Trial};
pub use step::{Control, Datum, DatumTarget, Dimension, EntityId, Pmi, Purpose, Tolerance, Zone};
#[cfg(feature = "train")]
pub use train::{
    Adaptation, Adapted, ClassFigures, Confusion, Dataset, Evaluation, Extended, Extension, KindFigures,
    Loading, Progress, TrainError, Training,
};
