//! The graph network: its inputs, layers, weights and readings.

mod activation;
pub(crate) mod archive;
mod device;
mod error;
mod file;
pub(crate) mod inputs;
pub(crate) mod network;
mod ops;
mod preset;
mod reading;

use serde::{Deserialize, Serialize};

pub(crate) use activation::{sigmoid, softmax};
pub use device::{Device, DeviceError};
pub use error::ModelError;
pub use preset::Preset;
pub(crate) use reading::{ClassId, Grouping, LearnedKind, Reading};

use inputs::Inputs;
use network::Network;

/// A trained network that gives each face a class.
///
/// ```
/// let model = recognize::Model::load("machining")?;
/// assert_eq!(model.classes().count(), 25);
/// assert!(model.parameter_count() < 1_000_000);
/// # Ok::<(), recognize::ModelError>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) network: Network,
    pub(crate) weights: Vec<f32>,
    pub(crate) classes: Vec<Class>,
    /// The kinds of feature that it has learned, and those of their roles. Unlike classes, several may
    /// share a face.
    pub(crate) kinds: Vec<String>,
    pub(crate) temperatures: Temperatures,
    /// The generated parts that it learned from, which can be made again.
    pub(crate) series: Vec<Series>,
    pub(crate) calibrated_on: Vec<String>,
}

/// The name under which a model learns a role of a kind.
pub(crate) fn role_label(kind: &str, role: &str) -> String {
    format!("{kind}.{role}")
}

/// The first `count` parts that a family of the generator gives for a seed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Series {
    pub family: String,
    pub seed: u64,
    pub count: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Class {
    pub name: String,
    /// False for a class such as `stock`, whose faces make no features.
    pub has_instances: bool,
}

/// Each head's logits are divided by these, so that its confidence is its chance of being right.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Temperatures {
    pub class: f32,
    pub link: f32,
    pub bottom: f32,
    #[serde(default = "neutral")]
    pub kind: f32,
    #[serde(default = "neutral")]
    pub kind_link: f32,
}

fn neutral() -> f32 {
    1.0
}

impl Temperatures {
    pub const NEUTRAL: Self = Self::all(1.0);

    pub const fn all(value: f32) -> Self {
        Self { class: value, link: value, bottom: value, kind: value, kind_link: value }
    }
}

impl Model {
    /// The names of the classes that it knows.
    pub fn classes(&self) -> impl Iterator<Item = &str> {
        self.classes.iter().map(|class| class.name.as_str())
    }

    /// The kinds of feature that it can cross-check, besides those that have one of its classes.
    pub fn kinds(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().map(String::as_str).filter(|label| !label.contains('.'))
    }

    /// The files, without their folders, that were held out to calibrate its confidences. Models of
    /// earlier releases do not record them.
    pub fn calibrated_on(&self) -> &[String] {
        &self.calibrated_on
    }

    #[cfg(feature = "train")]
    pub(crate) fn roles_of(&self, kind: &str) -> impl Iterator<Item = &str> {
        self.kinds.iter().filter_map(move |label| label.strip_prefix(kind)?.strip_prefix('.'))
    }

    /// The design of its network.
    pub fn preset(&self) -> &Preset {
        &self.network.preset
    }

    /// How many weights it has.
    pub fn parameter_count(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.index()]
    }

    pub(crate) fn class_named(&self, name: &str) -> Option<ClassId> {
        self.classes().position(|class| class == name).map(ClassId::new)
    }

    pub(crate) fn kind_named(&self, name: &str) -> Option<LearnedKind> {
        self.kinds.iter().position(|kind| kind == name).map(LearnedKind::new)
    }

    pub(crate) fn read(&self, inputs: &Inputs) -> Reading {
        self.read_on(&Device::cpu(), inputs)
    }

    pub(crate) fn read_on(&self, device: &Device, inputs: &Inputs) -> Reading {
        Reading::new(self, inputs, device.score(&self.network, &self.weights, inputs))
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model").field("preset", self.preset()).finish_non_exhaustive()
    }
}
