//! The kinds that the generators can tell of their own work.

/// A kind of feature, as docs/features.md defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Hole,
    Bore,
    Fillet,
    Chamfer,
    Pocket,
    Passage,
    Slot,
    Step,
    Groove,
    Boss,
    Shaft,
    Taper,
    Ball,
    Flats,
    Rib,
    Flange,
    Web,
}

use Kind::*;

impl Kind {
    #[rustfmt::skip]
    pub const ALL: [Self; 17] = [
        Hole, Bore, Fillet, Chamfer, Pocket, Passage, Slot, Step, Groove, Boss, Shaft, Taper, Ball, Flats,
        Rib, Flange, Web,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Hole => "hole",
            Bore => "bore",
            Fillet => "fillet",
            Chamfer => "chamfer",
            Pocket => "pocket",
            Passage => "passage",
            Slot => "slot",
            Step => "step",
            Groove => "groove",
            Boss => "boss",
            Shaft => "shaft",
            Taper => "taper",
            Ball => "ball",
            Flats => "flats",
            Rib => "rib",
            Flange => "flange",
            Web => "web",
        }
    }

    /// The role that says which way up a feature is, for a kind that could be read sideways.
    pub fn upright_role(self) -> Option<&'static str> {
        match self {
            Pocket | Slot | Step => Some("bottom"),
            Rib | Flange => Some("top"),
            _ => None,
        }
    }

    /// What a cut of one of the 24 machining classes is, and what else it could rightly be called.
    pub fn of_class(class: &str) -> Option<(Self, &'static [Self])> {
        Some(match class {
            "chamfer" => (Chamfer, &[]),
            "round" => (Fillet, &[]),
            "o_ring" => (Groove, &[]),
            "through_hole" | "blind_hole" => (Hole, &[]),
            "triangular_passage" | "rectangular_passage" | "six_sided_passage" => (Passage, &[]),
            "triangular_pocket" | "rectangular_pocket" | "six_sided_pocket" => (Pocket, &[]),
            "circular_end_pocket" => (Pocket, &[Fillet]),
            "triangular_through_slot" | "rectangular_through_slot" | "circular_through_slot" => (Slot, &[]),
            "rectangular_blind_slot" => (Slot, &[Pocket]),
            "vertical_circular_end_blind_slot" | "horizontal_circular_end_blind_slot" => (Slot, &[Fillet]),
            "rectangular_through_step" | "two_sided_through_step" | "slanted_through_step" => (Step, &[]),
            "triangular_blind_step" | "circular_blind_step" | "rectangular_blind_step" => (Step, &[]),
            _ => return None,
        })
    }
}
