//! Labelled parts, ready for the network.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graphs::{Prepared, PreparedFace};
use super::kinds::KindLabels;
use super::proof::Labels;
use super::{TrainError, labels, proof, sources};
use crate::generate::Family;
use crate::model::inputs::{Inputs, Needs};
use crate::model::{Class, Model, Preset, Series};
use crate::rules::RuleSet;
use crate::step::{self, EntityId, Fault};
use crate::truth::{AEROSPACE_CLASSES, MACHINING_CLASSES, Origin, SHEET_METAL_CLASSES, Truth};

pub(super) struct LabelledFace {
    pub node: Option<u32>,
    pub class: Option<String>,
    /// Whether it has no class, but is known to have one of those that make no features.
    pub is_background: bool,
    pub bottom: Option<bool>,
    /// Its place in the part's `instances`.
    pub instance: Option<usize>,
}

pub(super) struct Part {
    /// Its file's, without the folder.
    pub name: String,
    pub hash: u64,
    pub inputs: Inputs,
    pub faces: Vec<LabelledFace>,
    /// The class of each instance. Empty if the labels do not say which faces belong together.
    pub instances: Vec<String>,
    pub kinds: Vec<KindLabels<u32>>,
    pub is_built: bool,
    origin: Option<Origin>,
}

/// Labelled parts, read and prepared for the network.
///
/// A part's labels are in `NAME.truth.json` beside it; or in MFInstSeg's `NAME.json`, beside it or
/// in `../labels`; or in the names of its faces, as in MFCAD++.
pub struct Dataset {
    pub(super) parts: Vec<Part>,
    needs: Needs,
    /// The classes and the kinds of the rules that labelled the parts, if any did.
    pub(super) vocabulary: Option<(Vec<Class>, Vec<String>)>,
    skipped: Vec<TrainError>,
}

/// How parts are prepared. Files are read in parallel, and a part that cannot be used is
/// [skipped](Dataset::skipped).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loading {
    /// The design of the network that they are for.
    pub preset: Preset,
    /// A folder in which prepared graphs are kept.
    pub cache: Option<PathBuf>,
    /// Whether each is first turned at random.
    pub turned: bool,
}

impl Loading {
    /// For the network of `model`.
    pub fn for_model(model: &Model) -> Self {
        Self { preset: model.preset().clone(), ..Self::default() }
    }

    /// Reads parts with their labels, and calls `on_file` after each.
    ///
    /// # Errors
    ///
    /// If no part can be used.
    pub fn labelled(&self, files: &[PathBuf], on_file: impl Fn() + Sync) -> Result<Dataset, TrainError> {
        self.read(files, on_file, |path, prepared| {
            let truth = labels::find(path, &prepared.faces)?
                .filter(|truth| truth.faces.values().any(|face| face.class.is_some()));
            let missing = || TrainError::at(path, "no face has a class; is its .truth.json missing?");
            truth.map(Labels::from).ok_or_else(missing)
        })
    }

    /// Reads parts to measure a model on, with their classes and the kinds of their features. Where the
    /// truth gives only a feature's sizes, its faces are those of one that `rules` find with those sizes.
    ///
    /// # Errors
    ///
    /// If no part can be used.
    pub fn with_kinds(
        &self,
        files: &[PathBuf],
        rules: Option<&RuleSet>,
        on_file: impl Fn() + Sync,
    ) -> Result<Dataset, TrainError> {
        self.read(files, on_file, |path, prepared| {
            let truth = labels::find(path, &prepared.faces)?.unwrap_or_default();
            let has_class = truth.faces.values().any(|face| face.class.is_some());
            if !has_class && truth.features.iter().all(|feature| feature.kind.is_none()) {
                return Err(TrainError::at(
                    path,
                    "no face has a class or a kind; is its .truth.json missing?",
                ));
            }
            let kinds = match KindLabels::as_built(&truth) {
                Some(built) => built,
                None => {
                    let found = rules.map(|rules| proof::measured(path, rules)).transpose();
                    KindLabels::of_features(
                        &truth,
                        found.map_err(|fault| TrainError::at(path, fault))?.unwrap_or_default(),
                    )
                }
            };
            Ok(Labels { kinds: vec![kinds], ..truth.into() })
        })
    }

    /// Reads parts to learn the kinds of the `known_by` of `rules`, and the classes of their model.
    /// Labels that say how a part was built come first. What they leave open comes from what the rules
    /// prove. Classes that the rules' model lacks are dropped.
    ///
    /// # Errors
    ///
    /// If no part can be used, or the rules name no model.
    pub fn proved(
        &self,
        files: &[PathBuf],
        rules: &RuleSet,
        on_file: impl Fn() + Sync,
    ) -> Result<Dataset, TrainError> {
        let model = rules
            .model
            .as_ref()
            .ok_or_else(|| TrainError("the rules name no model, so they give no classes".into()))?;
        let mut kinds = rules.learnable_kinds();
        let built_kinds = sources::built_kinds();
        let never_built: Vec<String> =
            kinds.iter().filter(|kind| !built_kinds.contains(kind)).cloned().collect();
        let dataset = self.read(files, on_file, |path, prepared| {
            let given = labels::find(path, &prepared.faces)?.unwrap_or_default();
            let mut classes = given.faces.values().filter_map(|face| face.class.as_deref());
            let fits =
                classes.clone().next().is_some() && classes.all(|class| model.class_named(class).is_some());
            let mut known = if fits { given.clone() } else { Truth::default() };
            // A part is replayed without the rules, so its own labels must be whole.
            known.generated.take_if(|_| given.faces.values().any(|face| face.class.is_none()));
            let built = KindLabels::as_built(&given);
            let wanted = if built.is_some() { &never_built } else { &kinds };
            let has_class =
                |face: &PreparedFace| known.faces.get(&face.id).is_some_and(|own| own.class.is_some());
            let mut labels = match wanted.is_empty() && prepared.faces.iter().all(has_class) {
                true => known.into(),
                false => proof::labels(path, (rules, model), wanted, known)
                    .map_err(|fault| TrainError::at(path, fault))?,
            };
            labels.kinds.extend(built);
            labels.is_built = !given.built.is_empty();
            Ok(labels)
        })?;
        // The roles are those of milled features, which a sheet's slot lacks.
        if built_kinds.iter().all(|kind| kinds.contains(kind)) {
            kinds.extend(sources::role_labels(&built_kinds));
        }
        Ok(Dataset { vocabulary: Some((model.classes.clone(), kinds)), ..dataset })
    }

    /// Reads parts without looking for labels. If `rules` are given, what they prove serves as labels.
    ///
    /// # Errors
    ///
    /// If no part can be used.
    pub fn unlabelled(
        &self,
        files: &[PathBuf],
        model: &Model,
        rules: Option<&RuleSet>,
        on_file: impl Fn() + Sync,
    ) -> Result<Dataset, TrainError> {
        self.read(files, on_file, |path, _| {
            rules.map_or(Ok(Labels::default()), |rules| {
                proof::labels(path, (rules, model), &rules.learnable_kinds(), Truth::default())
                    .map_err(|fault| TrainError::at(path, fault))
            })
        })
    }

    /// Makes again some of the generated parts that `model` learned from, with about `faces` faces in all.
    ///
    /// # Errors
    ///
    /// If it learned from none.
    pub fn remembered(&self, model: &Model, faces: usize) -> Result<Dataset, TrainError> {
        const ROUND: u64 = 32;
        let series: Vec<_> =
            model.series.iter().filter_map(|series| Some((Family::named(&series.family)?, series))).collect();
        let mut parts: Vec<Part> = Vec::new();
        for first in (0..series.iter().map(|entry| entry.1.count).max().unwrap_or(0)).step_by(ROUND as usize)
        {
            let due = series.iter().flat_map(|&(family, series)| {
                (first..series.count.min(first + ROUND)).map(move |index| (family, series.seed, index))
            });
            let make = |(family, seed, index): (Family, u64, u64)| {
                let (text, truth) = family.labelled(seed, index)?;
                let name = format!("{}-{seed}-{index:06}.step", family.name());
                Some(Part::new(name, self.prepare(text.into()).ok()?, truth.into()))
            };
            parts.par_extend(due.collect::<Vec<_>>().into_par_iter().filter_map(make));
            if parts.iter().map(|part| part.faces.len()).sum::<usize>() >= faces {
                break;
            }
        }
        match parts.is_empty() {
            true => Err(TrainError(
                "the model did not learn from generated parts, so they cannot be made again".into(),
            )),
            false => Ok(Dataset { parts, needs: self.preset.needs(), vocabulary: None, skipped: Vec::new() }),
        }
    }

    fn prepare(&self, bytes: Vec<u8>) -> Result<Prepared, Fault> {
        Prepared::new(bytes, self.preset.needs(), self.turned, self.cache.as_deref())
    }

    fn read(
        &self,
        files: &[PathBuf],
        on_file: impl Fn() + Sync,
        truth: impl Fn(&Path, &Prepared) -> Result<Labels, TrainError> + Sync,
    ) -> Result<Dataset, TrainError> {
        if let Some(folder) = &self.cache {
            std::fs::create_dir_all(folder)
                .map_err(|error| TrainError::at(folder, format!("the cache cannot be made: {error}")))?;
        }
        let load = |path: &PathBuf| {
            let prepared = step::load(path)
                .and_then(|bytes| self.prepare(bytes))
                .map_err(|fault| TrainError::at(path, fault));
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let part = prepared
                .and_then(|prepared| truth(path, &prepared).map(|truth| Part::new(name, prepared, truth)));
            on_file();
            part.map_or_else(rayon::iter::Either::Right, rayon::iter::Either::Left)
        };
        let (parts, skipped): (Vec<_>, Vec<_>) = files.par_iter().partition_map(load);
        match (parts.is_empty(), skipped.first()) {
            (true, Some(first)) => Err(TrainError(format!("no part can be used; the first: {first}"))),
            (true, None) => Err(TrainError("no parts were given".into())),
            (false, _) => Ok(Dataset { parts, needs: self.preset.needs(), vocabulary: None, skipped }),
        }
    }
}

impl Dataset {
    /// Reads labelled parts for the standard network; [`Loading`] has other ways.
    ///
    /// # Errors
    ///
    /// If no part can be used.
    pub fn load(files: &[PathBuf]) -> Result<Self, TrainError> {
        Loading::default().labelled(files, || ())
    }

    /// Adds the parts of another.
    ///
    /// # Errors
    ///
    /// If they were prepared for another network.
    pub fn join(mut self, other: Self) -> Result<Self, TrainError> {
        if self.needs != other.needs {
            return Err(misprepared());
        }
        self.parts.extend(other.parts);
        self.skipped.extend(other.skipped);
        Ok(self)
    }

    pub(super) fn check(&self, preset: &Preset) -> Result<(), TrainError> {
        if self.needs == preset.needs() { Ok(()) } else { Err(misprepared()) }
    }

    /// Those that the generator made, added to what is `known`.
    pub(super) fn series(&self, mut known: Vec<Series>) -> Vec<Series> {
        for Origin { family, seed, index } in self.parts.iter().filter_map(|part| part.origin.clone()) {
            match known.iter_mut().find(|series| series.family == family && series.seed == seed) {
                Some(series) => series.count = series.count.max(index.saturating_add(1)),
                None => known.push(Series { family, seed, count: index.saturating_add(1) }),
            }
        }
        known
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

    pub(super) fn kinds(&self) -> Vec<String> {
        self.vocabulary.as_ref().map(|vocabulary| vocabulary.1.clone()).unwrap_or_default()
    }

    /// The classes of the labels, in the order of a known vocabulary if they are all from one.
    pub(super) fn classes(&self) -> Vec<Class> {
        if let Some((classes, _)) = &self.vocabulary {
            return classes.clone();
        }
        // For each class: how many of its faces are in an instance, less how many could be and are not.
        let mut votes: BTreeMap<&str, i64> = BTreeMap::new();
        for part in &self.parts {
            for (face, class) in part.faces.iter().filter_map(|face| Some((face, face.class.as_deref()?))) {
                *votes.entry(class).or_default() +=
                    if face.instance.is_some() { 1 } else { -i64::from(!part.instances.is_empty()) };
            }
        }
        let (mut names, known): (Vec<&str>, [&[&str]; 3]) =
            (votes.keys().copied().collect(), [&MACHINING_CLASSES, &AEROSPACE_CLASSES, &SHEET_METAL_CLASSES]);
        if let Some(known) = known.iter().find(|known| names.iter().all(|name| known.contains(name))) {
            names.sort_by_key(|name| known.iter().position(|other| other == name));
        }
        let class = |name: &str| Class {
            name: name.into(),
            has_instances: votes.get(name).is_some_and(|&votes| votes > 0),
        };
        names.into_iter().map(class).collect()
    }
}

fn misprepared() -> TrainError {
    TrainError("the parts were prepared for a network that reads other inputs".into())
}

impl Part {
    fn new(
        name: String,
        prepared: Prepared,
        Labels { mut truth, background, kinds, is_built }: Labels,
    ) -> Self {
        let nodes: FxHashMap<EntityId, u32> =
            prepared.faces.iter().filter_map(|face| Some((face.id, face.node?))).collect();
        let background: FxHashSet<EntityId> = background.into_iter().collect();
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
                is_background: background.contains(&face.id),
                bottom: labels.bottom,
                instance: instance_of.get(&face.id).copied(),
            }
        });
        Self {
            name,
            hash: prepared.hash,
            faces: faces.collect(),
            inputs: prepared.inputs,
            instances,
            kinds: kinds.into_iter().map(|source| source.on_nodes(|face| nodes.get(face).copied())).collect(),
            is_built,
            origin: truth.generated,
        }
    }
}
