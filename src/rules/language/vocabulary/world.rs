//! What rules can see of one body: its graph, and the features found so far.

use std::cell::RefCell;

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::brep::SurfaceKind;
use crate::graph::{Aag, PatchId};
use crate::math::Interval;
use crate::model::{ClassId, Reading};
use crate::rules::language::types::{FieldId, KindId};
use crate::rules::language::value::{EdgeKind, FeatureId, Memo, Value};

#[derive(Clone)]
pub(crate) struct Instance {
    pub faces: Value,
    pub fields: Vec<(FieldId, Value)>,
}

impl Instance {
    pub fn field(&self, id: FieldId) -> Option<&Value> {
        self.fields.iter().find(|field| field.0 == id).map(|field| &field.1)
    }
}

/// The network's answers, and its own class for each that the rules can name.
pub(crate) struct Prediction<'a> {
    pub model: &'a crate::model::Model,
    pub reading: &'a Reading,
    pub classes: Vec<Option<ClassId>>,
}

pub(crate) struct World<'a> {
    pub graph: &'a Aag<'a>,
    pub prediction: Option<&'a Prediction<'a>>,
    /// The faces of each type of surface; under `None`, all of them.
    surfaces: FxHashMap<Option<SurfaceKind>, Value>,
    features: Vec<(KindId, Instance)>,
    /// The features of each kind.
    kinds: Vec<Value>,
    /// For each kind that has features, those that hold each face.
    holders: Vec<Vec<SmallVec<[FeatureId; 2]>>>,
    facts: RefCell<[Memo; Fact::COUNT]>,
    /// The last few of each face, as rules ask for the lowest, the highest and the extent in turn.
    extents: RefCell<Vec<[(DVec3, Interval); 3]>>,
}

/// What rules ask of a face so often that it is remembered.
#[derive(Clone, Copy)]
pub(super) enum Fact {
    Outer,
    Coplanar,
    Hollow,
    Across(Option<EdgeKind>),
}

impl Fact {
    const COUNT: usize = 4 + EdgeKind::NAMED.len();

    fn index(self) -> usize {
        match self {
            Self::Outer => 0,
            Self::Coplanar => 1,
            Self::Hollow => 2,
            Self::Across(kind) => kind.map_or(3, |kind| 4 + kind as usize),
        }
    }
}

impl<'a> World<'a> {
    pub fn new(graph: &'a Aag<'a>, prediction: Option<&'a Prediction<'a>>, kinds: usize) -> Self {
        let mut lists: FxHashMap<_, Vec<PatchId>> = FxHashMap::default();
        for id in graph.patch_ids() {
            [None, Some(graph.patch(id).kind)]
                .into_iter()
                .for_each(|kind| lists.entry(kind).or_default().push(id));
        }
        let surfaces = lists.into_iter().map(|(kind, faces)| (kind, Value::list(faces))).collect();
        Self {
            graph,
            prediction,
            surfaces,
            features: Vec::new(),
            kinds: vec![Default::default(); kinds],
            holders: vec![Vec::new(); kinds],
            facts: RefCell::default(),
            extents: RefCell::default(),
        }
    }

    /// Adds a feature whose fields can be read, but which no rule finds among those of its kind.
    pub fn add_draft(&mut self, kind: KindId, instance: Instance) -> FeatureId {
        self.features.push((kind, instance));
        FeatureId::new(self.features.len() - 1)
    }

    /// Lets rules find some drafts, and gives their kinds.
    pub fn publish(&mut self, drafts: &[FeatureId]) -> Vec<KindId> {
        let mut by_kind: FxHashMap<KindId, Vec<FeatureId>> = FxHashMap::default();
        for &id in drafts {
            let (kind, instance) = &self.features[id.index()];
            let holders = &mut self.holders[kind.index()];
            holders.resize_with(self.graph.patch_ids().len(), SmallVec::new);
            instance.faces.faces().for_each(|face| holders[face.index()].push(id));
            by_kind.entry(*kind).or_default().push(id);
        }
        for (kind, ids) in &by_kind {
            let all = &mut self.kinds[kind.index()];
            *all = Value::joined([std::mem::take(all), Value::list(ids.iter().copied())]);
        }
        by_kind.into_keys().collect()
    }

    pub fn surfaces(&self, kind: Option<SurfaceKind>) -> Option<Value> {
        self.surfaces.get(&kind).cloned()
    }

    pub fn feature(&self, id: FeatureId) -> &Instance {
        &self.features[id.index()].1
    }

    pub fn kind_of(&self, id: FeatureId) -> KindId {
        self.features[id.index()].0
    }

    /// The faces of a face, a feature, or lists of them.
    pub fn faces_in(&self, value: &Value) -> Vec<PatchId> {
        match value {
            Value::Feature(id) => self.feature(*id).faces.faces().collect(),
            Value::List(items) => items.iter().flat_map(|item| self.faces_in(item)).collect(),
            other => other.faces().collect(),
        }
    }

    pub fn features_of(&self, kind: KindId) -> Value {
        self.kinds[kind.index()].clone()
    }

    pub(super) fn remember(&self, fact: Fact, face: PatchId, find: impl FnOnce() -> Value) -> Value {
        let known = self.facts.borrow()[fact.index()].get(face.index());
        known.unwrap_or_else(|| {
            let value = find();
            self.facts.borrow_mut()[fact.index()].set(face.index(), &value);
            value
        })
    }

    pub(super) fn extent(&self, face: PatchId, direction: DVec3) -> Interval {
        let mut all = self.extents.borrow_mut();
        all.resize(self.graph.patch_ids().len(), [(DVec3::ZERO, Interval::EMPTY); 3]);
        let known = &mut all[face.index()];
        known.iter().find(|known| known.0 == direction).map(|known| known.1).unwrap_or_else(|| {
            *known = [(direction, self.graph.extent(face, direction)), known[0], known[1]];
            known[0].1
        })
    }

    fn holders(&self, kind: KindId, face: PatchId) -> &[FeatureId] {
        self.holders[kind.index()].get(face.index()).map_or(&[], |holders| holders)
    }

    pub fn is_held(&self, kind: KindId, face: PatchId) -> bool {
        !self.holders(kind, face).is_empty()
    }

    /// Those of `features`, which are of one kind, that hold `face`.
    pub fn holding(&self, features: &Value, face: PatchId) -> impl Iterator<Item = FeatureId> {
        let kind =
            features.items().first().and_then(Value::feature).map(|first| self.features[first.index()].0);
        let is_whole =
            kind.is_some_and(|kind| self.kinds[kind.index()].items().len() == features.items().len());
        let holders = kind.map_or(&[][..], |kind| self.holders(kind, face));
        holders.iter().copied().filter(move |&id| is_whole || features.holds(&id.into()))
    }
}
