//! The names and files of earlier releases, which users have written against.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Release {
    First,
    Second,
}

/// The FNV-1a hash of the lines of each pack as it was first released.
const FIRST_TEXTS: [(&str, u64); 8] = [
    ("aerospace", 0x1d47_e013_6cd8_055f),
    ("blank", 0x3d04_4566_0a65_15a5),
    ("corners", 0x429d_4770_957c_3b40),
    ("fillets", 0x6a15_4da9_2b7c_9600),
    ("holes", 0x84d9_8232_defa_4850),
    ("machining", 0x4416_5ad7_35e5_5ad2),
    ("patterns", 0x0eef_b6fe_12bb_798f),
    ("sheet_metal", 0x0210_54fa_8cac_7ba2),
];

/// Likewise for each file of the second release. All these names can be loaded for good.
const SECOND_TEXTS: [(&str, u64); 56] = [
    ("aerospace", 0x057f_e32f_b9d0_640c),
    ("blank", 0x1d56_e173_ed4d_595a),
    ("bosses", 0xcacd_5dcb_ebf9_a364),
    ("chamfers", 0xd6e6_ec2f_23c4_7b94),
    ("corners", 0x9c20_d678_3b42_16d7),
    ("curved_floors", 0x69c5_5607_a1e4_eac1),
    ("cut_faces", 0x655d_84b5_7831_42e9),
    ("eased", 0x761e_c78f_2513_a897),
    ("fillet_blends", 0x340e_712b_9060_bca8),
    ("fillets", 0x4ae1_c4db_9902_c8a2),
    ("flats", 0xa3fa_d812_4536_0d2d),
    ("hole_ends", 0xe79c_891e_1735_5b43),
    ("hole_linings", 0x358c_4060_b96d_e04f),
    ("hole_ring_grooves", 0x4180_09e7_e441_ff67),
    ("holes", 0x8145_83e7_fbd4_5142),
    ("instance_classes", 0x597e_f8a4_4490_d2ca),
    ("instance_easings", 0x1b2b_fa93_a3d5_9a58),
    ("instance_list", 0xdfba_8d75_d8fc_ca89),
    ("instance_pieces", 0x8359_1ac0_0e18_4d15),
    ("instance_shapes", 0x6370_16d6_4b13_26dd),
    ("instances", 0xbb58_2dbb_6950_d73d),
    ("machining", 0x8e84_0bd9_58af_71ad),
    ("milled_kinds", 0xe597_b997_6297_2cfe),
    ("mouths", 0xe4b3_ae22_40c2_fb6e),
    ("passages", 0x823e_b4bd_8b70_8932),
    ("pattern_families", 0xe063_a7e1_a5de_868a),
    ("patterns", 0x631c_4f31_fd54_4337),
    ("pockets", 0xf8c1_da38_3c68_77c6),
    ("shaft_grooves", 0x0fd5_8180_299d_9134),
    ("sheet_bends", 0x0e7e_93aa_a1dd_49b8),
    ("sheet_corners", 0x09fc_ca49_d72d_307d),
    ("sheet_cutouts", 0x32c5_1781_8a0d_32d2),
    ("sheet_faces", 0x6236_eaf6_a648_4a5f),
    ("sheet_flats", 0x4b72_904d_809f_c215),
    ("sheet_folds", 0xbeae_85cd_bc01_c24d),
    ("sheet_metal", 0x1b67_0a04_6ef8_a7ca),
    ("sheet_notches", 0x9ee6_a35c_e6f4_3d24),
    ("sheet_openings", 0x5b42_5b6a_e779_0292),
    ("sheet_outline", 0x3fb1_d32c_4108_9727),
    ("sheet_pressed", 0x4bfe_fa58_e37b_9cb3),
    ("sheet_recesses", 0x1ea2_3ce3_d95d_c0ee),
    ("slot_troughs", 0xa137_93e3_b18f_7d6b),
    ("slots", 0xc70d_fb6d_0e61_0ea1),
    ("steps", 0xb75d_0c04_38e4_c833),
    ("thin_regions", 0x9592_32ce_ba34_ba91),
    ("threads", 0xfb30_2f22_9d21_7a6b),
    ("turned", 0x04df_7b1e_525f_f6a7),
    ("wall_floors", 0xa8ad_7d35_bfa0_686e),
    ("wall_heights", 0x8c7b_918e_76b2_bd28),
    ("wall_pairs", 0x4ea0_9651_5ee3_0304),
    ("wall_pocket_faces", 0x3180_cdbe_1249_ec68),
    ("wall_pockets", 0x4e48_91bf_144a_4c33),
    ("wall_roots", 0xb7ea_72ef_7350_b6d1),
    ("wall_steps", 0xd55f_604b_509e_61b8),
    ("wall_stretches", 0xaf8b_8176_4de3_4462),
    ("walls", 0xe2de_9c67_479a_f6da),
];

/// Whether `rules/` has had a file of this name at its top.
pub(crate) fn is_released_file(name: &str) -> bool {
    SECOND_TEXTS.iter().any(|(known, _)| *known == name)
}

/// The file of which this is an unchanged copy from an earlier release, as `rules export` wrote it.
pub(super) fn released_as(text: &str) -> Option<(&'static str, Release)> {
    let bytes = text.lines().flat_map(|line| line.bytes().chain([b'\n']));
    let hash = bytes
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    let among = |texts: &[(&'static str, u64)], release: Release| {
        texts.iter().find(|(_, known)| *known == hash).map(|&(name, _)| (name, release))
    };
    among(&SECOND_TEXTS, Release::Second).or_else(|| among(&FIRST_TEXTS, Release::First))
}
