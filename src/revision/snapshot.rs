//! What is compared of one revision. It comes from a fresh report, or from the JSON of an earlier one.

use std::collections::BTreeMap;
use std::path::Path;

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::math::Axis;

/// Sizes that differ by no more than this are the same, in mm or degrees. Exporters differ by less.
pub(super) const SAME_SIZE: f64 = 0.004;
/// Likewise places, in mm.
pub(super) const SAME_PLACE: f64 = 0.01;
/// Likewise directions, in radians.
pub(super) const SAME_DIRECTION: f64 = 1e-3;

/// One revision of a part, with its features, sizes and numbers.
///
/// ```
/// use recognize::{Diff, Recognizer, Revision};
///
/// let read = |path| Recognizer::default().read_file(path).map(|report| Revision::of(&report));
/// let (old, new) = (read("tests/parts/counterbore.step")?, read("tests/parts/counterbore-halves.step")?);
/// assert_eq!(Diff::between(&old, &new).changes[0].sizes["diameter"], [7.83, 7.3]);
/// # Ok::<(), recognize::ReadError>(())
/// ```
#[derive(Clone, Debug, Deserialize)]
pub struct Revision {
    pub(crate) file: String,
    pub(crate) bodies: Vec<Solid>,
    #[serde(default)]
    pub(crate) last_numbers: LastNumbers,
    #[serde(default)]
    pub(crate) only_changed: bool,
}

/// The highest numbers that this revision or any before it has given out.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct LastNumbers {
    pub characteristic: usize,
    /// By the word with which their names begin, such as `RIB`.
    pub features: BTreeMap<String, usize>,
}

impl LastNumbers {
    pub fn include(&mut self, feature: &str) {
        if let Some((word, Ok(number))) =
            feature.rsplit_once('_').map(|(word, number)| (word, number.parse()))
        {
            let last = self.features.entry(word.into()).or_default();
            *last = usize::max(*last, number);
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Solid {
    pub name: String,
    pub solid: bool,
    pub rules: Vec<String>,
    pub size: Option<[f64; 3]>,
    pub features: Vec<Item>,
    #[serde(default)]
    pub characteristics: Vec<Inspected>,
    pub pmi: Option<Value>,
    /// The JSON does not have it.
    #[serde(skip)]
    pub outline: Option<Outline>,
}

/// The box round a body, along its main directions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub centre: DVec3,
    pub directions: [DVec3; 3],
    pub lengths: [f64; 3],
    /// Whether the body ends in flat faces, each way.
    pub is_flat: [bool; 3],
}

/// A feature.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Item {
    pub name: String,
    pub kind: String,
    pub parameters: BTreeMap<String, Value>,
    #[serde(default)]
    pub characteristics: Vec<Inspected>,
    /// The JSON has neither of these.
    #[serde(skip)]
    pub carriers: Vec<Carrier>,
    /// The parameters that are points or directions, and so no sizes.
    #[serde(skip)]
    pub vectors: Option<Vec<String>>,
}

/// A characteristic.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Inspected {
    pub number: usize,
    pub name: String,
    pub nominal: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub limits_from: Option<String>,
    pub pmi: Option<u64>,
}

/// The plane or the axis on which a face lies. It stays where it is when the face is cut or lengthened.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Carrier {
    /// A point and the outward normal.
    Plane(Axis),
    Round(Axis),
}

impl Carrier {
    pub(super) fn is(self, motion: &DAffine3, other: Self) -> bool {
        let moved = |axis: Axis| Axis {
            origin: motion.transform_point3(axis.origin),
            direction: motion.matrix3 * axis.direction,
        };
        match (self, other) {
            (Self::Plane(own), Self::Plane(other)) => {
                let own = moved(own);
                own.direction.distance(other.direction) <= SAME_DIRECTION
                    && (other.origin - own.origin).dot(own.direction).abs() <= SAME_PLACE
            }
            (Self::Round(own), Self::Round(other)) => {
                let own = moved(own);
                own.direction.cross(other.direction).length() <= SAME_DIRECTION
                    && own.distance(other.origin) <= SAME_PLACE
            }
            _ => false,
        }
    }
}

impl Item {
    fn vector(&self, name: &str) -> Option<DVec3> {
        <[f64; 3]>::deserialize(self.parameters.get(name)?).ok().map(DVec3::from)
    }

    pub(super) fn position(&self) -> Option<DVec3> {
        self.vector("position")
    }

    /// Its position. What goes right through has that at either mouth, by how the part lies, so it has both.
    pub(super) fn places(&self) -> impl Iterator<Item = DVec3> + Clone {
        let other_mouth = || {
            self.parameters.get("through").filter(|&through| through == true)?;
            Some(self.position()? - self.vector("axis")? * self.parameters.get("depth")?.as_f64()?)
        };
        [Some(self.position().unwrap_or_default()), other_mouth()].into_iter().flatten()
    }

    pub(super) fn direction(&self) -> Option<DVec3> {
        self.vector("axis").or_else(|| self.vector("normal"))
    }

    /// Its numbers, flags and lists of numbers. In JSON, a list of three may be a vector, and is left out.
    pub(super) fn sizes(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.parameters.iter().filter(|(name, value)| match (&self.vectors, value.as_array()) {
            (Some(vectors), _) => !vectors.contains(name),
            (None, Some(list)) => list.len() != 3 && list.iter().all(Value::is_number),
            (None, None) => true,
        })
    }

    /// The sizes that differ, each with its old and its new value.
    pub(super) fn size_changes(&self, new: &Self) -> BTreeMap<String, [Value; 2]> {
        let value = |item: &Self, name: &str| item.parameters.get(name).cloned().unwrap_or_default();
        let names = self.sizes().chain(new.sizes()).map(|size| size.0);
        let changed =
            names.filter(|&name| !is_same(name, self.parameters.get(name), new.parameters.get(name)));
        changed.map(|name| (name.clone(), [value(self, name), value(new, name)])).collect()
    }
}

/// A list may run either way, as the diameters of a through hole do.
fn is_same(name: &str, old: Option<&Value>, new: Option<&Value>) -> bool {
    let agree = |(old, new): (&Value, &Value)| match old.as_f64().zip(new.as_f64()) {
        Some((old, new)) => {
            (old - new).abs() <= SAME_SIZE + if name.ends_with("area") { 1e-3 * old.abs() } else { 0.0 }
        }
        None => old == new,
    };
    match (old, new) {
        (Some(Value::Array(old)), Some(Value::Array(new))) => {
            old.len() == new.len() && (old.iter().zip(new).all(agree) || old.iter().rev().zip(new).all(agree))
        }
        (Some(old), Some(new)) => agree((old, new)),
        _ => false,
    }
}

/// Why an earlier result cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}: {cause}")]
#[non_exhaustive]
pub struct RevisionError {
    /// The file's path, as it was given.
    pub file: String,
    /// What is wrong, in words for the user.
    pub cause: String,
}

impl Revision {
    /// From the JSON that this or an earlier release wrote for one part.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is not the whole result of one part.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, RevisionError> {
        let bytes = std::fs::read(&path).map_err(|error| format!("the file cannot be read: {error}"));
        let revision = bytes.and_then(|bytes| Self::parse(&crate::step::decode_unicode(bytes)));
        revision.map_err(|cause| RevisionError { file: path.as_ref().display().to_string(), cause })
    }

    fn parse(json: &[u8]) -> Result<Self, String> {
        let all: Result<Vec<Self>, _> = serde_json::Deserializer::from_slice(json).into_iter().collect();
        let all = all.map_err(|error| format!("this is not the JSON result of a part: {error}"))?;
        let [mut revision] = <[Self; 1]>::try_from(all)
            .map_err(|all| format!("it has the results of {} parts, where one is needed", all.len()))?;
        if revision.only_changed {
            return Err("it has only the changed characteristics; give the whole result".into());
        }
        for body in &revision.bodies {
            body.features.iter().for_each(|feature| revision.last_numbers.include(&feature.name));
            let sizes = body
                .features
                .iter()
                .flat_map(|feature| &feature.characteristics)
                .chain(&body.characteristics);
            let last = &mut revision.last_numbers.characteristic;
            *last = sizes.map(|size| size.number).fold(*last, usize::max);
        }
        let last = &revision.last_numbers;
        let highest = last.features.values().fold(last.characteristic, |most, &own| most.max(own));
        if highest > i32::MAX as usize { Err("its numbers are too high".into()) } else { Ok(revision) }
    }
}
