//! The rule packs that come with the program, and the parts of their examples.

use super::RuleSet;

macro_rules! files {
    ($include:ident, $folder:literal, $extension:literal: $($name:literal),* $(,)?) => {
        &[$(($name, $include!(concat!("../../rules/", $folder, $name, $extension)))),*]
    };
}

pub(super) const PACKS: &[(&str, &str)] = files!(include_str, "", ".ron":
    "aerospace", "blank", "corners", "fillets", "holes", "machining", "patterns", "sheet_metal",
    "thin_regions", "wall_heights", "wall_pairs", "wall_pockets", "wall_roots", "wall_steps",
    "wall_stretches", "walls",
);

/// The packs that a body may be given, in the order in which they are tried. One whose `suits` needs
/// little of it comes with a file of just that.
pub(super) const CHOICES: [(&str, Option<&str>); 3] = [
    ("sheet_metal", Some(r#"(version: 1, import: ["blank.ron"], suits: "count(blank) > 0")"#)),
    ("aerospace", None),
    ("machining", None),
];

pub(super) const PARTS: &[(&str, &[u8])] = files!(include_bytes, "parts/", ".stpz":
    "bent_sheet", "bevelled_flange", "bolt_circle", "bore_groove", "bored_boss", "brimmed_channel",
    "bulb_stiffened", "bulged_flange", "capped_ribs", "clevis", "closed_angle", "closed_hem", "counterbore",
    "crossed_slots", "cut_ring", "cut_round", "cutter_mismatch", "deep_pocket", "drafted_rib",
    "drill_point", "drilled_ring", "elliptic_root", "flatless_rib", "folded_1", "folded_2", "folded_3",
    "folded_4", "four_corner_holes", "fused_hem", "hat_stiffened", "heavy_bulkhead", "i_beam",
    "isogrid_barrel", "kinked_web", "lipped_channel", "milled_pocket", "narrow_channel", "nested_pockets",
    "obround_and_windows", "open_bore", "open_pad", "pad_ups", "rib_tops", "ribbed_tube", "ring_groove",
    "shaft", "sharp_wedge", "slot_is_no_rib", "step_and_chamfer", "stepped_ribs", "stubby_rib", "thin_cup",
    "two_levels", "unequal_pockets", "variable_fillet",
);

fn path_of(part: &str) -> String {
    format!("parts/{part}.stpz")
}

pub(super) fn part(path: &str) -> Option<&'static [u8]> {
    PARTS.iter().find(|part| path_of(part.0) == path).map(|part| part.1)
}

/// A pack that makes a kind or defines a function of this name; one with few rules if there are several.
pub(super) fn pack_with(name: &str) -> Option<&'static str> {
    let forms = [format!("kind: \"{name}\""), format!("\n        \"{name}(")];
    let holders = PACKS.iter().filter(|pack| forms.iter().any(|form| pack.1.contains(form)));
    holders.min_by_key(|pack| pack.1.len()).map(|pack| pack.0)
}

impl RuleSet {
    /// The built-in packs and the parts of their examples, each by its path from the packs' folder.
    pub fn built_in_files() -> impl Iterator<Item = (String, &'static [u8])> {
        let packs = PACKS.iter().map(|(name, text)| (format!("{name}.ron"), text.as_bytes()));
        packs.chain(PARTS.iter().map(|(name, bytes)| (path_of(name), *bytes)))
    }
}
