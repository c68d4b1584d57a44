//! Bounds on input, far above real use, that keep a hostile file from exhausting the machine.

/// Bytes in one file, also after decompression.
pub(crate) const FILE_BYTES: u64 = 600_000_000;
pub(crate) const ENTITIES: usize = 12_000_000;
/// Curves, surfaces and units that are defined by another of their kind.
pub(crate) const NESTING: usize = 24;
pub(crate) const SPLINE_DEGREE: usize = 30;
pub(crate) const SPLINE_POINTS: usize = 1_000_000;
pub(crate) const ASSEMBLY_DEPTH: usize = 100;
/// Other files that one assembly refers to, counting each time that one is opened.
pub(crate) const LINKED_FILES: usize = 10_000;
/// Placements of all bodies together.
pub(crate) const PLACEMENTS: usize = 1_000_000;
/// The size of any coordinate or radius, in mm.
pub(crate) const LENGTH: f64 = 1e12;
/// Edges and control points count once for each use. A file may use this many for each of its entities,
/// and `FREE_USES` more, so that a small one cannot name one large thing over and over.
pub(crate) const USES_PER_ENTITY: usize = 4;
pub(crate) const FREE_USES: usize = 1_000_000;
