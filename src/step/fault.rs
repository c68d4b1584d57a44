//! What can be wrong with a STEP file.

use super::EntityId;

/// A fault, in words for the user. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the file does not exist")]
    Missing,
    #[error("the file cannot be read: {0}")]
    Io(#[from] std::io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("this is {0}, not STEP; {1}")]
    OtherFormat(&'static str, &'static str),
    #[error("the archive cannot be unpacked: {0}")]
    Archive(String),
    #[error("line {line}: the file ends {place}; was it copied whole?")]
    CutOff { line: u32, place: String },
    #[error("line {line}: {what}")]
    Syntax { line: u32, what: String },
    #[error("line {line}: entity {from} refers to {to}, which is not in the file")]
    Dangling { line: u32, from: EntityId, to: EntityId },
    #[error("line {line}: entity {id} is defined by way of itself (a circular reference)")]
    Circular { line: u32, id: EntityId },
    #[error("line {line}: entity {id} {what}")]
    Invalid { line: u32, id: EntityId, what: String },
    #[error("the file holds only a mesh, with no exact faces; export it again as a B-rep solid")]
    OnlyMesh,
    #[error("the file holds no solid or surface model{0}")]
    NoBody(&'static str),
    #[error("no face could be read; the first fault: {0}")]
    NoFace(String),
    #[error("{what} exceeds the limit of {limit}")]
    Limit { what: &'static str, limit: u64 },
    /// The file is sound, but the work on it was ended.
    #[error("{0}")]
    Stopped(String),
}
