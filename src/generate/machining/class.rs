//! The 24 machining classes.

use super::Style;
use crate::generate::dice::Dice;
use crate::truth::MACHINING_CLASSES;

/// In the order of `MACHINING_CLASSES`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Chamfer,
    ThroughHole,
    TriangularPassage,
    RectangularPassage,
    SixSidedPassage,
    TriangularThroughSlot,
    RectangularThroughSlot,
    CircularThroughSlot,
    RectangularThroughStep,
    TwoSidedThroughStep,
    SlantedThroughStep,
    ORing,
    BlindHole,
    TriangularPocket,
    RectangularPocket,
    SixSidedPocket,
    CircularEndPocket,
    RectangularBlindSlot,
    VerticalCircularEndBlindSlot,
    HorizontalCircularEndBlindSlot,
    TriangularBlindStep,
    CircularBlindStep,
    RectangularBlindStep,
    Round,
}

/// Features are made in this order, so that the large ones set the faces for the small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Step,
    Slot,
    Through,
    Blind,
    Transition,
}

/// Where on a face a feature is sketched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    /// Clear of all edges.
    Inside,
    /// On part of one edge.
    Edge,
    /// In a square corner.
    Corner,
    /// On all of one edge.
    Side,
}

use Class::*;

#[rustfmt::skip]
const ALL: [Class; 24] = [
    Chamfer, ThroughHole, TriangularPassage, RectangularPassage, SixSidedPassage, TriangularThroughSlot,
    RectangularThroughSlot, CircularThroughSlot, RectangularThroughStep, TwoSidedThroughStep, SlantedThroughStep,
    ORing, BlindHole, TriangularPocket, RectangularPocket, SixSidedPocket, CircularEndPocket, RectangularBlindSlot,
    VerticalCircularEndBlindSlot, HorizontalCircularEndBlindSlot, TriangularBlindStep, CircularBlindStep,
    RectangularBlindStep, Round,
];

impl Class {
    pub fn random(dice: &mut Dice, style: Style, planar: bool) -> Option<Self> {
        let weight = |class: &Self| match (style, class) {
            (Style::Shop, ThroughHole | BlindHole | RectangularPocket) => 4.0,
            (Style::Shop, RectangularPassage | CircularEndPocket | Chamfer | Round) => 2.0,
            _ => 1.0,
        };
        let allowed: Vec<Self> = ALL.into_iter().filter(|class| !(planar && class.is_curved())).collect();
        dice.weighted(&allowed, weight).copied()
    }

    fn is_curved(self) -> bool {
        matches!(
            self,
            ThroughHole
                | BlindHole
                | ORing
                | Round
                | CircularThroughSlot
                | CircularEndPocket
                | CircularBlindStep
        ) || matches!(self, VerticalCircularEndBlindSlot | HorizontalCircularEndBlindSlot)
    }

    pub fn name(self) -> &'static str {
        MACHINING_CLASSES[self as usize]
    }

    pub fn stage(self) -> Stage {
        match self.anchor() {
            _ if matches!(self, Chamfer | Round) => Stage::Transition,
            Anchor::Side | Anchor::Corner => Stage::Step,
            Anchor::Edge => Stage::Slot,
            Anchor::Inside if self.is_through() => Stage::Through,
            Anchor::Inside => Stage::Blind,
        }
    }

    pub fn anchor(self) -> Anchor {
        match self {
            RectangularThroughStep | TwoSidedThroughStep | SlantedThroughStep => Anchor::Side,
            TriangularBlindStep | CircularBlindStep | RectangularBlindStep => Anchor::Corner,
            TriangularThroughSlot | RectangularThroughSlot | CircularThroughSlot | RectangularBlindSlot => {
                Anchor::Edge
            }
            VerticalCircularEndBlindSlot | HorizontalCircularEndBlindSlot => Anchor::Edge,
            _ => Anchor::Inside,
        }
    }

    /// Whether the sketch is pushed right through the part.
    pub fn is_through(self) -> bool {
        matches!(self, ThroughHole | TriangularPassage | RectangularPassage | SixSidedPassage)
            || matches!(self, TriangularThroughSlot | RectangularThroughSlot | CircularThroughSlot)
    }
}
