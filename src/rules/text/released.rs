//! The names of the first release, which users have written against.

/// The constants and kinds of the packs of format version 1, each with the packs that it imported.
/// A user's file that gives one of these names changes the pack's constant, or adds to its kind.
/// This table never grows: a later name that a user also gives is the user's own.
#[rustfmt::skip]
const SHARED_NAMES: [(&str, &[&str], &[&str]); 8] = [
    ("aerospace", &["corners", "patterns"], &[
        "max_wall", "parallel", "min_overlap", "need_root_fillets", "min_height", "min_length", "min_width",
        "wall", "upright", "rib", "flange", "web", "pocket"]),
    ("blank", &[], &["max_gauge", "min_sides", "max_stray", "blank"]),
    ("corners", &["fillets"], &[]),
    ("fillets", &[], &["max_fillet", "max_sheet", "blend_spread", "bend_skins", "fillet"]),
    ("holes", &[], &["min_bore_sweep", "min_step_sweep", "groove", "hole"]),
    ("machining", &["corners", "patterns"], &[
        "min_agreement", "lift", "chamfer", "boss", "piece", "cut", "pocket", "passage", "slot", "step", "bore"]),
    ("patterns", &["holes"], &["pattern_slack", "like_holes", "hole_grid", "bolt_circle", "coaxial_holes"]),
    ("sheet_metal", &["blank", "patterns"], &[
        "k_factor", "max_bend", "max_relief", "opening", "collar", "dimple", "bead", "emboss", "bridge", "louvre",
        "slot", "cutout", "fold", "hinge", "bend", "gusset", "bay", "relief", "notch", "tab", "fillet", "chamfer",
        "sheet"]),
];

/// Whether a pack of this name was in the first release. Some of those are now made of other files.
pub(crate) fn is_released_pack(name: &str) -> bool {
    SHARED_NAMES.iter().any(|known| known.0 == name)
}

/// The shared names that come with a pack. One that is newer than the table may have any of them.
pub(super) fn shared_names(pack: &str) -> Vec<&'static str> {
    match SHARED_NAMES.iter().find(|known| known.0 == pack) {
        Some((_, imports, own)) => {
            imports.iter().flat_map(|import| shared_names(import)).chain(own.iter().copied()).collect()
        }
        None => SHARED_NAMES.iter().flat_map(|known| known.2).copied().collect(),
    }
}
