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

/// The FNV-1a hash of the lines of each pack as it was first released.
const RELEASED_TEXTS: [(&str, u64); 8] = [
    ("aerospace", 0x1d47_e013_6cd8_055f),
    ("blank", 0x3d04_4566_0a65_15a5),
    ("corners", 0x429d_4770_957c_3b40),
    ("fillets", 0x6a15_4da9_2b7c_9600),
    ("holes", 0x84d9_8232_defa_4850),
    ("machining", 0x4416_5ad7_35e5_5ad2),
    ("patterns", 0x0eef_b6fe_12bb_798f),
    ("sheet_metal", 0x0210_54fa_8cac_7ba2),
];

/// The pack of which this is an unchanged copy from the first release, as `rules export` wrote it.
pub(super) fn released_as(text: &str) -> Option<&'static str> {
    let bytes = text.lines().flat_map(|line| line.bytes().chain([b'\n']));
    let hash = bytes
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    RELEASED_TEXTS.iter().find(|known| known.1 == hash).map(|known| known.0)
}
