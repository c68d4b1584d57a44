//! Notices a file's own tolerances and datums, which are not read.

use super::Document;

/// What to tell a planner if the file has product and manufacturing information.
pub(crate) fn pmi_warning(document: &Document) -> Option<&'static str> {
    let mut drawn = false;
    for kind in document.entities().flat_map(|entity| entity.kinds()) {
        if kind.ends_with(b"_TOLERANCE") || kind == b"DATUM" {
            return Some("the file has tolerances or datums of its own (PMI); they were not applied");
        }
        drawn |= kind == b"ANNOTATION_PLANE" || kind == b"DRAUGHTING_CALLOUT";
    }
    drawn.then_some("the file has drawn annotations (PMI); any tolerances or datums in them were not applied")
}
