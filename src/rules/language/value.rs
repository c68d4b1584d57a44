//! The values that expressions have while rules run.

use std::rc::Rc;

use glam::DVec3;
use smallvec::SmallVec;

use crate::graph::PatchId;
use crate::math::index_type;
use crate::rules::language::types::ClassName;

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
    pub(crate) const NAMED: [(&str, Self); 5] = [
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
    /// Lists of faces and of features are sorted, and have each once. A list of none is
    /// undefined, and one of a single item is that item, unless it is in another list.
    List(Rc<[Value]>),
}

impl Value {
    pub fn truth(&self) -> bool {
        matches!(self, Self::Truth(true))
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
    pub(crate) fn identity(&self) -> Option<usize> {
        match self {
            Self::Face(face) => Some(face.index()),
            Self::Feature(feature) => Some(feature.index()),
            _ => None,
        }
    }

    /// For a list of faces, features or classes.
    pub(crate) fn holds(&self, item: &Value) -> bool {
        match (item.identity(), self.items()) {
            (None, items) => items.contains(item),
            (own, items) if items.len() <= 8 => items.iter().any(|other| other.identity() == own),
            (own, items) => items.binary_search_by_key(&own, Self::identity).is_ok(),
        }
    }

    /// The list of those `items` that are defined.
    pub(crate) fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        let mut list = Gathering::default();
        items.into_iter().for_each(|item| list.push(&item.into()));
        list.finish()
    }

    /// Likewise, as an item of a list of lists.
    pub(crate) fn inner_list(items: impl IntoIterator<Item = Value>) -> Self {
        match Self::list(items) {
            list @ Self::List(_) => list,
            other => Self::List(other.items().into()),
        }
    }

    /// The list of the items of all `parts`.
    pub(crate) fn joined(parts: impl IntoIterator<Item = Value>) -> Self {
        let mut parts = parts.into_iter().filter(|part| !part.items().is_empty());
        let Some(first) = parts.next() else { return Self::Undefined };
        let Some(second) = parts.next() else { return first };
        let mut list = Gathering::default();
        let mut add = |part: Value| part.items().iter().for_each(|item| list.push(item));
        add(first);
        add(second);
        parts.for_each(add);
        list.finish()
    }

    /// The list of the items that pass.
    pub(crate) fn filtered(&self, mut test: impl FnMut(&Value) -> bool) -> Self {
        let (items, mut kept) = (self.items(), SmallVec::<[&Value; 16]>::new());
        items.iter().filter(|item| test(item)).for_each(|item| kept.push(item));
        if kept.len() == items.len() { self.clone() } else { Self::of(kept.iter().map(|&item| item.clone())) }
    }

    /// From items that are defined and in order.
    fn of(mut items: impl ExactSizeIterator<Item = Value>) -> Self {
        match items.len() {
            0 | 1 => match items.next().unwrap_or_default() {
                inner @ Self::List(_) => Self::List([inner].into()),
                one => one,
            },
            _ => Self::List(items.collect()),
        }
    }
}

/// A list in the making. Faces and features are kept as their numbers, which are quick to sort.
#[derive(Default)]
struct Gathering {
    numbers: SmallVec<[u32; 32]>,
    of_features: bool,
    others: Vec<Value>,
}

impl Gathering {
    #[inline(always)]
    fn push(&mut self, item: &Value) {
        match item {
            Value::Undefined => {}
            Value::Face(face) => self.numbers.push(face.index() as u32),
            Value::Feature(feature) => {
                self.numbers.push(feature.index() as u32);
                self.of_features = true;
            }
            other => self.others.push(other.clone()),
        }
    }

    fn finish(&mut self) -> Value {
        if self.numbers.is_empty() {
            return Value::of(self.others.drain(..));
        }
        if !self.numbers.is_sorted_by(|a, b| a < b) {
            self.numbers.sort_unstable();
            self.numbers.dedup();
        }
        let item = |&number: &u32| match self.of_features {
            true => Value::Feature(FeatureId::new(number as usize)),
            false => Value::Face(PatchId::new(number as usize)),
        };
        Value::of(self.numbers.iter().map(item))
    }
}

/// Values that have been worked out, by the number of a face or feature.
#[derive(Default)]
pub(crate) struct Memo {
    /// Zero for unknown, then the three plainest values, and then places in `values`.
    codes: Vec<u32>,
    values: Vec<Value>,
}

impl Memo {
    #[inline]
    pub fn get(&self, number: usize) -> Option<Value> {
        match *self.codes.get(number)? {
            0 => None,
            1 => Some(Value::Undefined),
            code @ (2 | 3) => Some(Value::Truth(code == 3)),
            code => Some(self.values[code as usize - 4].clone()),
        }
    }

    pub fn set(&mut self, number: usize, value: &Value) {
        if number >= self.codes.len() {
            self.codes.resize((number + 1).next_power_of_two().max(64), 0);
        }
        self.codes[number] = match value {
            Value::Undefined => 1,
            Value::Truth(truth) => 2 + u32::from(*truth),
            other => {
                self.values.push(other.clone());
                self.values.len() as u32 + 3
            }
        };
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
