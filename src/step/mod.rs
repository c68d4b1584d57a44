//! ISO 10303-21 text, read lazily into entities, with its units and assembly structure.

mod assembly;
mod container;
mod document;
mod entity;
mod fault;
mod id;
pub(crate) mod limits;
mod omissions;
mod placement;
mod pmi;
mod scan;
mod text;
mod units;

pub(crate) use assembly::{Contents, Shape, ShapeKind, contents};
pub(crate) use container::{load, part21_text};
pub(crate) use document::Document;
pub(crate) use entity::{Arg, Args, Entity};
pub(crate) use fault::Fault;
pub use id::EntityId;
pub(crate) use omissions::{Omission, Whereabouts};
pub(crate) use pmi::Annotation;
pub use pmi::{Control, Datum, DatumTarget, Dimension, Pmi, Purpose, Tolerance, Zone};
pub(crate) use text::{decode_unicode, printable, with_plain_line_ends};
pub(crate) use units::Units;
