//! The classes of sheet-metal faces, and what is known of each feature.

use crate::truth::SHEET_METAL_CLASSES;

/// In the order of `SHEET_METAL_CLASSES`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    ExtrusionHole,
    ExtrusionBlindHole,
    StopCrackChannel,
    Stiffener,
    RectangularNotch,
    CircularHole,
    Slot,
    AnnularHole,
    RectangularHole,
    Bend,
    Roll,
    EarPlate,
    PrincipalPlane,
    Bridge,
    StriatedBulge,
    Dimple,
    Louvre,
    Round,
    Chamfer,
    HexagonalHole,
    SemiCircularNotch,
    OpenSlot,
    CurvedEdgeBend,
    Hinge,
}

impl Class {
    pub fn name(self) -> &'static str {
        SHEET_METAL_CLASSES[self as usize]
    }

    /// Whether it is among the 13 that Sheet-metalNet learns first.
    pub fn is_basic(self) -> bool {
        self <= Self::PrincipalPlane
    }

    pub fn kind(self) -> &'static str {
        match self {
            Self::ExtrusionHole => "collar",
            Self::ExtrusionBlindHole => "emboss",
            Self::StopCrackChannel => "relief",
            Self::Stiffener => "gusset",
            Self::RectangularNotch | Self::SemiCircularNotch | Self::OpenSlot => "notch",
            Self::CircularHole => "hole",
            Self::Slot | Self::AnnularHole => "slot",
            Self::RectangularHole | Self::HexagonalHole => "cutout",
            Self::Bend | Self::Roll | Self::CurvedEdgeBend => "bend",
            Self::EarPlate => "tab",
            Self::PrincipalPlane => "sheet",
            Self::StriatedBulge => "bead",
            Self::Round => "fillet",
            Self::Bridge | Self::Dimple | Self::Louvre | Self::Chamfer | Self::Hinge => self.name(),
        }
    }
}

pub(super) struct Record {
    pub class: Class,
    /// In millimetres and degrees.
    pub sizes: Vec<(&'static str, f64)>,
}
