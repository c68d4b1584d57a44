//! The values that expressions have while rules run.

use std::cmp::Ordering;
use std::rc::Rc;

use glam::DVec3;

use super::types::ClassName;
use crate::graph::PatchId;
use crate::math::index_type;

index_type!(
    /// A feature's place among those found in one body.
    FeatureId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum EdgeKind {
    Convex,
    Concave,
    Smooth,
    Straight,
    Circular,
}

impl EdgeKind {
    pub(super) const NAMED: [(&str, Self); 5] = [
        ("convex", Self::Convex),
        ("concave", Self::Concave),
        ("smooth", Self::Smooth),
        ("straight", Self::Straight),
        ("circular", Self::Circular),
    ];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Value {
    /// What does not exist, such as the radius of a plane. As a truth it is false; as a list, empty.
    #[default]
    Undefined,
    Truth(bool),
    /// Always finite.
    Number(f64),
    Vector(DVec3),
    Face(PatchId),
    Feature(FeatureId),
    Edge(EdgeKind),
    Class(ClassName),
    /// Lists of faces and of features are sorted, and have each once.
    List(Rc<[Value]>),
}

impl Value {
    pub fn truth(&self) -> bool {
        *self == Self::Truth(true)
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn vector(&self) -> Option<DVec3> {
        if let Self::Vector(vector) = self { Some(*vector) } else { None }
    }

    pub fn face(&self) -> Option<PatchId> {
        if let Self::Face(face) = self { Some(*face) } else { None }
    }

    pub fn feature(&self) -> Option<FeatureId> {
        if let Self::Feature(feature) = self { Some(*feature) } else { None }
    }

    /// A single value is a list of one.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::List(items) => items,
            Self::Undefined => &[],
            one => std::slice::from_ref(one),
        }
    }

    pub fn faces(&self) -> impl Iterator<Item = PatchId> + Clone {
        self.items().iter().filter_map(Self::face)
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.items().iter().filter_map(Self::number)
    }

    pub fn vectors(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.items().iter().filter_map(Self::vector)
    }

    /// The number of a face or feature.
    pub(super) fn identity(&self) -> Option<usize> {
        self.face().map(PatchId::index).or(self.feature().map(FeatureId::index))
    }

    fn by_identity(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }

    /// For a list of faces, features or classes.
    pub(super) fn holds(&self, item: &Value) -> bool {
        match item.identity() {
            Some(_) => self.items().binary_search_by(|other| other.by_identity(item)).is_ok(),
            None => self.items().contains(item),
        }
    }

    /// The list of those `items` that are defined.
    pub(super) fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        let mut items: Vec<Value> =
            items.into_iter().map(Into::into).filter(|item| *item != Self::Undefined).collect();
        if items.first().is_some_and(|first| first.identity().is_some()) {
            items.sort_by(Self::by_identity);
            items.dedup();
        }
        Self::List(items.into())
    }

    /// The list of the items of all `parts`.
    pub(super) fn joined(parts: impl IntoIterator<Item = Value>) -> Self {
        let mut items = Vec::new();
        parts.into_iter().for_each(|part| items.extend_from_slice(part.items()));
        Self::list(items)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Undefined }
    }
}

impl From<DVec3> for Value {
    fn from(vector: DVec3) -> Self {
        if vector.is_finite() { Self::Vector(vector) } else { Self::Undefined }
    }
}

impl From<PatchId> for Value {
    fn from(face: PatchId) -> Self {
        Self::Face(face)
    }
}

impl From<FeatureId> for Value {
    fn from(feature: FeatureId) -> Self {
        Self::Feature(feature)
    }
}
