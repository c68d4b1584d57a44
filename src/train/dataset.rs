//! Labelled parts, ready for the network.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::graphs::Prepared;
use super::{TrainError, labels};
use crate::model::inputs::Inputs;
use crate::model::{Class, Model};
use crate::step::EntityId;
use crate::truth::{AEROSPACE_CLASSES, MACHINING_CLASSES, SHEET_METAL_CLASSES, Truth};

pub(super) struct LabelledFace {
    pub node: Option<u32>,
    pub class: Option<String>,
    pub bottom: Option<bool>,
    /// Its place in the part's `instances`.
    pub instance: Option<usize>,
}

pub(super) struct Part {
    pub hash: u64,
    pub inputs: Inputs,
    pub faces: Vec<LabelledFace>,
    /// The class of each instance. Empty if the labels do not say which faces belong together.
    pub instances: Vec<String>,
}

/// Labelled parts, read and prepared for the network.
///
/// A part's labels are in `NAME.truth.json` beside it; or in MFInstSeg's `NAME.json`, beside it or
/// in `../labels`; or in the names of its faces, as in MFCAD++.
pub struct Dataset {
    pub(super) parts: Vec<Part>,
    skipped: Vec<TrainError>,
}

impl Dataset {
    /// Reads STEP files in parallel, and calls `on_file` after each. Prepared graphs are kept in the
    /// folder `cache`, if one is given. A part that cannot be used is [skipped](Self::skipped).
    ///
    /// # Errors
    ///
    /// If no part can be used.
    pub fn load(
        files: &[PathBuf],
        cache: Option<&Path>,
        on_file: impl Fn() + Sync,
    ) -> Result<Self, TrainError> {
        if let Some(folder) = cache {
            std::fs::create_dir_all(folder)
                .map_err(|error| TrainError::at(folder, format!("the cache cannot be made: {error}")))?;
        }
        let load = |path: &PathBuf| {
            let prepared = Prepared::load(path, cache).map_err(|fault| TrainError::at(path, fault));
            on_file();
            let prepared = prepared?;
            let truth = labels::find(path, &prepared.faces)?
                .filter(|truth| truth.faces.values().any(|face| face.class.is_some()));
            let truth = truth
                .ok_or_else(|| TrainError::at(path, "no face has a class; is its .truth.json missing?"))?;
            Ok(Part::new(prepared, truth))
        };
        let (parts, skipped): (Vec<_>, Vec<_>) =
            files.par_iter().map(load).partition_map(|loaded| match loaded {
                Ok(part) => rayon::iter::Either::Left(part),
                Err(error) => rayon::iter::Either::Right(error),
            });
        match (parts.is_empty(), skipped.first()) {
            (true, Some(first)) => Err(TrainError(format!("no part can be used; the first: {first}"))),
            (true, None) => Err(TrainError("no parts were given".into())),
            (false, _) => Ok(Self { parts, skipped }),
        }
    }

    /// Why each of the other files was left out.
    pub fn skipped(&self) -> &[TrainError] {
        &self.skipped
    }

    /// How many faces the parts have in all.
    pub fn face_count(&self) -> usize {
        self.parts.iter().map(|part| part.faces.len()).sum()
    }

    /// Whether `model` knows every class in the labels.
    pub fn suits(&self, model: &Model) -> bool {
        let mut names =
            self.parts.iter().flat_map(|part| &part.faces).filter_map(|face| face.class.as_deref());
        names.all(|name| model.classes().any(|class| class == name))
    }

    /// The classes of the labels: a whole known vocabulary, if they are all from one.
    pub(super) fn classes(&self) -> Vec<Class> {
        // For each class: how many of its faces are in an instance, less how many could be and are not.
        let mut votes: BTreeMap<&str, i64> = BTreeMap::new();
        for part in &self.parts {
            for (face, class) in part.faces.iter().filter_map(|face| Some((face, face.class.as_deref()?))) {
                *votes.entry(class).or_default() +=
                    if face.instance.is_some() { 1 } else { -i64::from(!part.instances.is_empty()) };
            }
        }
        let known = [&MACHINING_CLASSES[..], &AEROSPACE_CLASSES[..]]
            .into_iter()
            .find(|known| votes.keys().all(|name| known.contains(name)));
        let mut names = known.map_or_else(|| votes.keys().copied().collect(), <[_]>::to_vec);
        if names.iter().all(|name| SHEET_METAL_CLASSES.contains(name)) {
            names.sort_by_key(|name| SHEET_METAL_CLASSES.iter().position(|known| known == name));
        }
        let class = |name: &str| Class {
            name: name.into(),
            has_instances: votes.get(name).is_some_and(|&votes| votes > 0),
        };
        names.into_iter().map(class).collect()
    }
}

impl Part {
    fn new(prepared: Prepared, mut truth: Truth) -> Self {
        let (mut instances, mut instance_of) = (Vec::new(), FxHashMap::<EntityId, usize>::default());
        for (class, faces) in
            truth.features.into_iter().filter_map(|feature| Some((feature.class?, feature.faces)))
        {
            instance_of.extend(faces.into_iter().map(|face| (face, instances.len())));
            instances.push(class);
        }
        let faces = prepared.faces.iter().map(|face| {
            let labels = truth.faces.remove(&face.id).unwrap_or_default();
            LabelledFace {
                node: face.node,
                class: labels.class,
                bottom: labels.bottom,
                instance: instance_of.get(&face.id).copied(),
            }
        });
        Self { hash: prepared.hash, faces: faces.collect(), inputs: prepared.inputs, instances }
    }
}
