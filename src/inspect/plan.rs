//! The inspection plan of a feature, as it stands in the results.

use glam::DVec3;
use serde::Serialize;

use super::shape::Shape;
use super::unit::Unit;
use crate::step::{Control, EntityId, Tolerance};

/// One size that is inspected. A geometric tolerance has a nominal of 0, and its zone as its upper limit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Characteristic {
    /// From 1 through all bodies of the file, unless it is taken from an earlier revision.
    pub number: usize,
    /// The parameter, such as `thickness`.
    pub name: String,
    /// In `unit`.
    pub nominal: f64,
    /// The least size allowed. Without limits from the file, the rules or a general tolerance, there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    /// The greatest, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    /// Whose limits they are, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limits_from: Option<LimitSource>,
    /// Millimetres or degrees.
    pub unit: Unit,
    /// The faces on which it is measured. They may lie beside the feature, as a rib's floor does.
    pub faces: Vec<EntityId>,
    /// The file's own dimension or tolerance that it comes from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pmi: Option<EntityId>,
    /// With numbers from an earlier revision: whether it is new, has another nominal or other limits, or is
    /// on a feature that has moved.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub changed: bool,
    /// The direction of a distance whose faces do not give one.
    #[serde(skip)]
    pub(crate) along: Option<DVec3>,
    /// Places in the feature's `probes.elements`.
    #[serde(skip)]
    pub(crate) elements: Vec<usize>,
}

impl Characteristic {
    /// The tolerance that a rule's surface profile stands for. The file's own have theirs in its PMI.
    pub(crate) fn as_profile(&self) -> Option<Tolerance> {
        let is_profile =
            self.pmi.is_none() && self.name == Control::SurfaceProfile.name() && self.nominal == 0.0;
        is_profile.then(|| Tolerance::plain(Control::SurfaceProfile, self.upper))
    }
}

/// Where a characteristic's limits come from. Each comes before the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LimitSource {
    /// The STEP file's own dimension or tolerance.
    File,
    /// A rule file's `limits`.
    Rules,
    /// The general tolerances.
    General,
}

impl LimitSource {
    /// As in the JSON.
    pub(crate) fn name(self) -> &'static str {
        ["file", "rules", "general"][self as usize]
    }
}

/// Where a ball touches a feature to measure its characteristics.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Probes {
    /// The ball's diameter, in mm.
    pub ball: f64,
    /// How much of the feature it can measure.
    pub reach: Reach,
    /// The points of contact.
    pub points: Vec<ProbePoint>,
    /// The places in `points` of those that are straight across a wall or a gap from each other.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pairs: Vec<[usize; 2]>,
    /// For each pair, the nominal distance between its points: the wall's thickness or the gap's width there.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nominals: Vec<f64>,
    /// The faces on which the ball cannot reach enough points.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unreached: Vec<EntityId>,
    #[serde(skip)]
    pub(crate) elements: Vec<Element>,
}

impl Probes {
    pub(super) fn none(ball: f64) -> Self {
        let (points, pairs, nominals, unreached, elements) = Default::default();
        Self { ball, reach: Reach::Full, points, pairs, nominals, unreached, elements }
    }

    pub(super) fn with_reach(mut self) -> Self {
        self.unreached.sort_unstable();
        self.unreached.dedup();
        self.reach = match (self.points.is_empty(), self.unreached.is_empty()) {
            (true, _) => Reach::None,
            (false, true) => Reach::Full,
            (false, false) => Reach::Partial,
        };
        self
    }
}

/// How much of a feature a ball can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reach {
    /// All faces of its characteristics.
    Full,
    /// Some of them.
    Partial,
    /// None of them.
    None,
}

/// A point of a face, in the body's own coordinates.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ProbePoint {
    /// The face.
    pub face: EntityId,
    /// On the surface, not at the ball's centre.
    pub point: [f64; 3],
    /// A unit vector out of the material. The ball comes in against it.
    pub normal: [f64; 3],
}

/// What a measuring machine fits to points: a plane, a cylinder, two opposite planes.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub shape: Shape,
    pub faces: Vec<EntityId>,
    /// Places in `points`.
    pub points: Vec<usize>,
}
