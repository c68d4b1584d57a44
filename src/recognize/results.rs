//! What recognition gives. These types serialise to the JSON that the command prints.

use std::time::Duration;

use glam::DAffine3;
use serde::{Serialize, Serializer};

use super::drawing::Drawing;
use super::graph_arrays::GraphArrays;
use super::options::OVERALL;
use super::setups::{Setup, Stock};
use crate::brep::SurfaceKind;
use crate::inspect::{Characteristic, GeneralTolerance, Probes, Unit};
use crate::math::{LengthUnit, rounded};
use crate::revision::{Carrier, LastNumbers, Outline};
use crate::rules::Summary;
use crate::step::{Dimension, EntityId, Pmi, Tolerance};

/// All that was found in one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The file's path or name, as it was given.
    pub file: String,
    /// What could not be used or had to be mended, with entity numbers.
    pub warnings: Vec<String>,
    /// Each body once, however often an assembly uses it.
    pub bodies: Vec<Body>,
    pub(crate) last_numbers: LastNumbers,
    /// Whether it has only the characteristics that differ from those of an earlier revision.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub only_changed: bool,
    /// Not part of the JSON, which is the same on every run.
    #[serde(skip)]
    pub timings: Timings,
    #[serde(skip)]
    pub(crate) tolerance: Option<GeneralTolerance>,
    /// Whether any part is not read, or not at its true size.
    #[serde(skip)]
    pub(crate) is_incomplete: bool,
}

impl Report {
    /// Whether every part of the file was read, at its true size.
    pub fn is_whole(&self) -> bool {
        !self.is_incomplete
    }

    /// Whether any part of the file was left out, or any body [is in doubt](Body::is_in_doubt).
    pub fn is_in_doubt(&self) -> bool {
        self.is_incomplete || self.bodies.iter().any(Body::is_in_doubt)
    }
}

/// How long each stage took.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    /// From the file's bytes to trimmed faces.
    pub reading: Duration,
    /// Building the adjacency graphs and their indexes.
    pub graph: Duration,
    /// Preparing the network's inputs, and running it.
    pub model: Duration,
    /// Matching and measuring.
    pub rules: Duration,
    /// Cross-checking, limits, probe points and triangles.
    pub plan: Duration,
}

/// One solid. Positions are in its own coordinates.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Body {
    /// The solid's or surface model's entity.
    pub id: EntityId,
    /// The name of its product, or else its own; it may be empty.
    pub name: String,
    /// The file that holds it, if the assembly only refers to that. Its entity numbers are of that file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The rule packs that were applied.
    pub rules: Vec<String>,
    /// False for surfaces that do not close, which get no features.
    pub solid: bool,
    /// Where the top assembly puts the body, once for each use.
    pub placements: Vec<Placement>,
    /// Overall length, width and height in mm, descending, along the directions in which it was
    /// designed. It is absent if it has no flat or round face.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<[f64; 3]>,
    /// The least block or bar that holds it. It is absent where `size` is, and for loose surfaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock: Option<Stock>,
    /// The ways from which a tool makes it: the one that makes most area first, and those that only
    /// drill holes last.
    pub setups: Vec<Setup>,
    /// The sizes of no feature that are inspected: overall sizes between flat faces, and the file's own
    /// dimensions and tolerances on other faces.
    pub characteristics: Vec<Characteristic>,
    /// Where to touch the body for those, if a probe was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probes: Option<Probes>,
    /// The file's own datums, dimensions and tolerances, if it has any for this body.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pmi: Option<Pmi>,
    /// What the part is set up on: the file's datums, or else those that were named or proposed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub datums: Vec<DatumFeature>,
    /// The origin and axes that named or proposed datums give, in the body's own coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub datum_frame: Option<Placement>,
    /// In order of entity number.
    pub faces: Vec<Face>,
    /// In order of kind, and then of position.
    pub features: Vec<Feature>,
    /// The body as the published data sets would count it, in order of entity number.
    pub instances: Vec<Instance>,
    /// Faces that are in no feature and not on the body's convex hull, or were not understood.
    pub unexplained: Vec<EntityId>,
    /// What the network sees of it, if that was [asked for](crate::Recognizer::with_graphs). It is not in the JSON.
    #[serde(skip)]
    pub graph: Option<GraphArrays>,
    #[serde(skip)]
    pub(crate) outline: Option<Outline>,
    /// The id of its product; it may be empty.
    #[serde(skip)]
    pub(crate) part_number: String,
    /// What is amiss with its dimensions or datums.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
    /// A message for each rule that ran out of steps on this body.
    #[serde(skip)]
    pub(crate) stopped: Vec<String>,
    #[serde(skip)]
    pub(crate) drawing: Option<Drawing>,
}

/// A datum, as the plan has it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DatumFeature {
    /// Such as `A`.
    pub label: String,
    /// Who chose it.
    pub source: DatumSource,
    /// None if it has only targets.
    pub faces: Vec<EntityId>,
    /// Where to touch it, if a probe was given: on its targets, or else on its faces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probes: Option<Probes>,
}

/// Who chose a datum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DatumSource {
    /// The designer, in the STEP file.
    File,
    /// The user, by its face.
    User,
    /// This program, as the user asked.
    Proposed,
}

/// Something that has characteristics: a feature, or a body as a whole.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    pub kind: &'a str,
    pub status: Status,
    pub characteristics: &'a [Characteristic],
    pub probes: Option<&'a Probes>,
    pub feature: Option<&'a Feature>,
}

impl Body {
    /// The body as a whole, if it has characteristics of its own.
    pub(crate) fn overall(&self) -> Option<Subject<'_>> {
        (!self.characteristics.is_empty()).then(|| self.as_subject())
    }

    pub(crate) fn as_subject(&self) -> Subject<'_> {
        Subject {
            name: "OVERALL",
            kind: OVERALL,
            status: Status::RuleOnly,
            characteristics: &self.characteristics,
            probes: self.probes.as_ref(),
            feature: None,
        }
    }

    /// The file's dimension that a characteristic comes from.
    pub(crate) fn dimension_of(&self, size: &Characteristic) -> Option<&Dimension> {
        let all = &self.pmi.as_ref()?.dimensions;
        all.get(all.binary_search_by_key(&size.pmi?, |item| item.id).ok()?)
    }

    /// Likewise its geometric tolerance.
    pub(crate) fn tolerance_of(&self, size: &Characteristic) -> Option<&Tolerance> {
        let all = &self.pmi.as_ref()?.tolerances;
        all.get(all.binary_search_by_key(&size.pmi?, |item| item.id).ok()?)
    }

    /// All that is inspected, in the order of its numbers.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = Subject<'_>> {
        let inspected = self.features.iter().filter(|feature| !feature.characteristics.is_empty());
        inspected.map(Feature::subject).chain(self.overall())
    }

    /// The features that are flagged or disputed, or that only the network sees.
    pub fn doubtful(&self) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(|feature| feature.check.status.is_doubtful() || !feature.flags.is_empty())
    }

    /// Whether any feature or face deserves a second look, or a rule was stopped.
    pub fn is_in_doubt(&self) -> bool {
        self.doubtful().next().is_some()
            || !self.stopped.is_empty()
            || (self.solid && !self.unexplained.is_empty())
    }
}

/// An origin and three axes: those of a body in the top assembly, or of a datum frame in a body.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// In mm.
    pub origin: [f64; 3],
    /// The x axis.
    pub x: [f64; 3],
    /// The y axis.
    pub y: [f64; 3],
    /// The z axis.
    pub z: [f64; 3],
}

impl Placement {
    pub(crate) fn of(motion: DAffine3) -> Self {
        let [x, y, z] =
            [motion.x_axis, motion.y_axis, motion.z_axis].map(|axis| axis.to_array().map(|c| rounded(c, 9)));
        Self { origin: motion.translation.to_array().map(|c| rounded(c, 6)), x, y, z }
    }

    pub(crate) fn motion(&self) -> DAffine3 {
        DAffine3::from_cols_array_2d(&[self.x, self.y, self.z, self.origin])
    }
}

/// One face of the file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Face {
    /// The face's entity.
    pub id: EntityId,
    /// What its surface really is.
    pub surface: SurfaceKind,
    /// In mm².
    pub area: f64,
    /// Its class, once rules and network have been reconciled. This and the next two are absent without a model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// The network's chance for that class, calibrated on parts like those that the model learned from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<f64>,
    /// Whether the face is the bottom of its feature.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bottom: Option<bool>,
    #[serde(skip)]
    pub(crate) carrier: Option<Carrier>,
}

/// One rib, hole, fillet, or whatever else a rule describes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Feature {
    /// Such as `RIB_3`; unique within the body.
    pub name: String,
    /// The rule's kind, such as `rib`.
    pub kind: String,
    /// The model's class of which it is an instance, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// The main sizes in a few words, such as `2.50 thick`.
    pub summary: String,
    /// All its faces. Features may share faces.
    pub faces: Vec<EntityId>,
    /// Its faces by the part that they play.
    #[serde(serialize_with = "roles_by_name")]
    pub roles: Vec<Role>,
    /// Its sizes. One that does not apply is left out.
    #[serde(serialize_with = "parameters_by_name")]
    pub parameters: Vec<Parameter>,
    /// Its place in the body's [`setups`](Body::setups), if one of them makes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup: Option<usize>,
    /// What speaks for it.
    pub check: Check,
    /// The texts that a rule file has raised on it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// The sizes that are inspected.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub characteristics: Vec<Characteristic>,
    /// Where to touch it, if it is inspected and a probe was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probes: Option<Probes>,
    /// A message for each size that is not inspected, as its faces do not give it.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) words: Summary,
    /// Tables begin with the kinds that have one.
    #[serde(skip)]
    pub(crate) place_in_table: Option<usize>,
}

impl Feature {
    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject {
            name: &self.name,
            kind: &self.kind,
            status: self.check.status,
            characteristics: &self.characteristics,
            probes: self.probes.as_ref(),
            feature: Some(self),
        }
    }

    pub(crate) fn summary_in(&self, unit: LengthUnit) -> String {
        self.words.text(unit)
    }

    /// The parameter called `name`.
    pub fn parameter(&self, name: &str) -> Option<&ParameterValue> {
        self.parameters.iter().find(|parameter| parameter.name == name).map(|parameter| &parameter.value)
    }

    /// The parameter called `name`, if it is one number.
    pub fn number(&self, name: &str) -> Option<f64> {
        if let ParameterValue::Number(number) = self.parameter(name)? { Some(*number) } else { None }
    }

    /// The faces of the role called `name`; none if the feature lacks it.
    pub fn role(&self, name: &str) -> &[EntityId] {
        self.roles.iter().find(|role| role.name == name).map_or(&[], |role| &role.faces)
    }
}

/// One instance of a model's class. Unlike a [`Feature`], it may be a remnant with no sizes, such as
/// the one wall that later cuts have left of a slot.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Instance {
    /// Such as `rectangular_pocket`.
    pub class: String,
    /// In order of entity number.
    pub faces: Vec<EntityId>,
    /// What speaks for it.
    pub check: Check,
}

/// The faces that play one part in a feature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Role {
    /// Such as `side`.
    pub name: String,
    /// In order of entity number.
    pub faces: Vec<EntityId>,
}

/// One measured value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Such as `thickness`.
    pub name: String,
    /// In `unit`.
    pub value: ParameterValue,
    /// A vector in millimetres is a point; one with no unit is a direction.
    pub unit: Unit,
}

/// The value of a parameter.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum ParameterValue {
    /// A size, angle or count.
    Number(#[serde(serialize_with = "whole_if_possible")] f64),
    /// Several of them.
    Numbers(Vec<f64>),
    /// A point or direction, in the body's own coordinates.
    Vector([f64; 3]),
    /// Several of those.
    Vectors(Vec<[f64; 3]>),
    /// Yes or no.
    Flag(bool),
}

/// The evidence for a feature.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The verdict.
    pub status: Status,
    /// The mean chance that the network gives the links between the feature's faces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<f64>,
    /// The faces that are in dispute: the feature's own, and any that the network would add.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faces: Vec<EntityId>,
    /// The other class or kind that the network sees there, or `no_feature`. It is absent if the network
    /// only groups the faces otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_class: Option<String>,
    /// If it is disputed, what the network sees instead. Else, if it is `advised`, what geometry alone
    /// would have given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_reading: Option<OtherReading>,
    /// Whether the network chose it among readings that geometry had nearly tied.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub advised: bool,
}

/// Another way to read the faces of a feature.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OtherReading {
    /// In words, such as "a larger pocket, which also has #12".
    pub summary: String,
    /// The faces of that reading; none if it is no feature at all.
    pub faces: Vec<EntityId>,
}

impl Check {
    pub(crate) fn of(status: Status) -> Self {
        Self { status, link: None, faces: Vec::new(), model_class: None, other_reading: None, advised: false }
    }
}

/// How far a feature has been cross-checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// A rule matched, and the network agrees on its kind or class, and on its faces.
    Confirmed,
    /// A rule matched, and the network is sure of something else.
    Disputed,
    /// A rule matched, and the network is unsure, has no such kind or class, or is off.
    RuleOnly,
    /// The network sees a feature that no rule matched.
    ModelOnly,
}

impl Status {
    pub(crate) fn is_doubtful(self) -> bool {
        matches!(self, Self::Disputed | Self::ModelOnly)
    }

    /// As in the JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Disputed => "disputed",
            Self::RuleOnly => "rule_only",
            Self::ModelOnly => "model_only",
        }
    }
}

fn roles_by_name<S: Serializer>(roles: &[Role], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(roles.iter().map(|role| (&role.name, &role.faces)))
}

fn parameters_by_name<S: Serializer>(parameters: &[Parameter], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parameters.iter().map(|parameter| (&parameter.name, &parameter.value)))
}

/// So that a count reads as an integer.
fn whole_if_possible<S: Serializer>(number: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    match number.fract() == 0.0 && number.abs() < 1e15 {
        true => serializer.serialize_i64(*number as i64),
        false => serializer.serialize_f64(*number),
    }
}
