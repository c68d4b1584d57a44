//! `NAME.truth.json`: the labels and sizes that go with a STEP file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::step::EntityId;

pub(crate) const EXTENSION: &str = "truth.json";

/// In the order of MFCAD++.
pub(crate) const MACHINING_CLASSES: [&str; 25] = [
    "chamfer",
    "through_hole",
    "triangular_passage",
    "rectangular_passage",
    "six_sided_passage",
    "triangular_through_slot",
    "rectangular_through_slot",
    "circular_through_slot",
    "rectangular_through_step",
    "two_sided_through_step",
    "slanted_through_step",
    "o_ring",
    "blind_hole",
    "triangular_pocket",
    "rectangular_pocket",
    "six_sided_pocket",
    "circular_end_pocket",
    "rectangular_blind_slot",
    "vertical_circular_end_blind_slot",
    "horizontal_circular_end_blind_slot",
    "triangular_blind_step",
    "circular_blind_step",
    "rectangular_blind_step",
    "round",
    "stock",
];

pub(crate) const AEROSPACE_CLASSES: [&str; 7] =
    ["rib_top", "rib_side", "flange_side", "web", "fillet", "hole", "other"];

/// In the order of Sheet-metalNet.
pub(crate) const SHEET_METAL_CLASSES: [&str; 24] = [
    "extrusion_hole",
    "extrusion_blind_hole",
    "stop_crack_channel",
    "stiffener",
    "rectangular_notch",
    "circular_hole",
    "slot",
    "annular_hole",
    "rectangular_hole",
    "bend",
    "roll",
    "ear_plate",
    "principal_plane",
    "bridge",
    "striated_bulge",
    "dimple",
    "louvre",
    "round",
    "chamfer",
    "hexagonal_hole",
    "semi_circular_notch",
    "open_slot",
    "curved_edge_bend",
    "hinge",
];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Truth {
    pub faces: BTreeMap<EntityId, FaceTruth>,
    #[serde(default)]
    pub features: Vec<FeatureTruth>,
    /// The kinds of which the part has no others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub complete: Vec<String>,
    /// The ways from which a generated part's pockets and bays were cut, the main one first.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub setups: Vec<[f64; 3]>,
    /// All its features, as it was built.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub built: Vec<BuiltFeature>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub generated: Option<Origin>,
}

/// What the generator needs to make a part again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub family: String,
    pub seed: u64,
    pub index: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FaceTruth {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bottom: Option<bool>,
}

/// With a `class` it is an instance for the network; with a `kind` it has sizes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FeatureTruth {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    pub faces: Vec<EntityId>,
    #[serde(flatten)]
    pub sizes: BTreeMap<String, serde_json::Value>,
}

/// A feature as its maker knows it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct BuiltFeature {
    pub kind: String,
    /// Those that it is known by.
    pub faces: Vec<EntityId>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub roles: BTreeMap<String, Vec<EntityId>>,
    /// Its place in the part's `setups`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup: Option<usize>,
    /// Whether it is as right to give the faces this kind as not to.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub arguable: bool,
}
