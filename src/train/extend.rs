//! Teaches a trained model new classes.
//!
//! The last layer gets a column of zeros for each. The model is then fine-tuned on the new parts together
//! with some typical old ones (`exemplars`), so that it does not forget. With distillation, the old
//! model's softened answers are targets too.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::dataset::{Dataset, Part};
use super::loss::{DISTILLATION_TEMPERATURE, Targets};
use super::metrics::{Evaluation, evaluate};
use super::trainer::{Curriculum, Example, Progress, Training};
use super::{TrainError, exemplars};
use crate::model::network::Network;
use crate::model::{Class, Device, Model, softmax};

/// One new part in this many is held out, for the figures.
const HELD_OUT: usize = 10;

/// The settings for adding classes to a model.
///
/// ```no_run
/// use recognize::{Extension, Loading, Model};
///
/// let model = Model::load("sheet_metal")?;
/// let loading = Loading::for_model(&model);
/// let new = loading.labelled(&["part.step".into()], || ())?;
/// let old = loading.remembered(&model, 2 * new.face_count())?;
/// Extension::default().run(&model, &new, Some(&old), |_| ())?.model.save("shop.safetensors")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extension {
    /// How many times to go through the new parts and the exemplars.
    pub epochs: usize,
    /// The peak of the learning rate.
    pub rate: f32,
    /// Whether the old model's answers are learned too.
    pub distil: bool,
    /// Where the network runs.
    pub device: Device,
}

impl Default for Extension {
    fn default() -> Self {
        Self { epochs: 6, rate: 3e-3, distil: false, device: Device::cpu() }
    }
}

/// A model with more classes, and how it does.
#[derive(Debug)]
#[non_exhaustive]
pub struct Extended {
    /// Its classes begin with the old model's.
    pub model: Model,
    /// How many old parts were replayed.
    pub exemplars: usize,
    /// The old classes of which no face was replayed or among the new parts.
    pub unseen: Vec<String>,
    /// The old model and the new, on the old parts that were not replayed.
    pub on_old_parts: Option<[Evaluation; 2]>,
    /// Likewise on the new parts that were held out.
    pub on_new_parts: Option<[Evaluation; 2]>,
}

impl Extension {
    /// Fine-tunes `model` on `new`, and on exemplars from `old`, which are parts that it learned from.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the parts were prepared for another network.
    pub fn run(
        &self,
        model: &Model,
        new: &Dataset,
        old: Option<&Dataset>,
        mut on_step: impl FnMut(&Progress),
    ) -> Result<Extended, TrainError> {
        [Some(new), old].into_iter().flatten().try_for_each(|parts| parts.check(model.preset()))?;
        let start =
            Model { series: new.series(model.series.clone()), ..widened(model, new.classes(), new.kinds())? };
        let example = |part| (part, Targets::of(part, &start));
        let is_held = |place: usize| place % HELD_OUT == HELD_OUT - 1 && new.parts.len() >= 2 * HELD_OUT;
        let [mut examples, held_out]: [Vec<Example<'_>>; 2] = [false, true].map(|held| {
            new.parts
                .iter()
                .enumerate()
                .filter(|part| is_held(part.0) == held)
                .map(|part| example(part.1))
                .collect()
        });
        let pool = old.iter().flat_map(|old| &old.parts).map(example).collect();
        let [replayed, rest] = exemplars::choose(model, &self.device, pool, new.face_count());
        let (exemplars, tests) = (
            replayed.len(),
            [&rest, &held_out]
                .map(|examples| examples.iter().map(|example| example.0).collect::<Vec<&Part>>()),
        );
        examples.extend(replayed);
        let is_seen = |class: &str| {
            examples
                .iter()
                .flat_map(|example| &example.0.faces)
                .any(|face| face.class.as_deref() == Some(class))
        };
        let unseen = model.classes().filter(|class| !is_seen(class)).map(String::from).collect();
        examples.par_iter_mut().for_each(|example| example.1.keep_kinds(&start, &self.device, example.0));
        if self.distil {
            examples
                .par_iter_mut()
                .for_each(|example| example.1.soft_labels = self.softened(model, example.0));
        }

        let training = Training {
            epochs: self.epochs,
            rate: self.rate,
            device: self.device.clone(),
            ..Training::default()
        };
        let show = |progress: &Progress| {
            on_step(progress);
            ControlFlow::Continue(())
        };
        let trained = training
            .fit(Curriculum { start: start.clone(), examples, held_out, adversary: None }, show)?
            .unwrap_or(start);
        let [on_old_parts, on_new_parts] = tests.map(|parts| {
            (!parts.is_empty())
                .then(|| [model, &trained].map(|model| evaluate(model, parts.clone(), &self.device)))
        });
        Ok(Extended { model: trained, exemplars, unseen, on_old_parts, on_new_parts })
    }

    fn softened(&self, model: &Model, part: &Part) -> Vec<f32> {
        let (scores, classes) =
            (self.device.score(&model.network, &model.weights, &part.inputs), model.classes.len());
        let mut chances: Vec<f32> = scores
            .faces
            .chunks_exact(model.network.face_width())
            .flat_map(|row| &row[..classes])
            .copied()
            .collect();
        chances.chunks_exact_mut(classes).for_each(|row| softmax(row, DISTILLATION_TEMPERATURE));
        chances
    }
}

/// The same weights, with columns of zeros in the last layers for the classes and kinds that it lacks. A
/// model with one link for all kinds gets one for each, if it is to learn `kinds`.
pub(super) fn widened(
    model: &Model,
    mut classes: Vec<Class>,
    mut kinds: Vec<String>,
) -> Result<Model, TrainError> {
    let links_by_kind = model.network.links_by_kind || !kinds.is_empty();
    classes.retain(|class| model.class_named(&class.name).is_none());
    kinds.retain(|kind| model.kind_named(kind).is_none());
    let (known, added) = (model.classes.len(), classes.len());
    let (classes, kinds) = ([&model.classes[..], &classes].concat(), [&model.kinds[..], &kinds].concat());
    let network =
        Network::new(model.preset(), classes.len(), kinds.len(), links_by_kind).map_err(TrainError)?;
    let mut weights = Vec::new();
    for (old, new) in model.network.parameters.iter().zip(&network.parameters) {
        for row in model.weights[old.range()].chunks_exact(old.columns) {
            let mut wide = row.to_vec();
            if old.name.starts_with("faces.1.") {
                wide = [&row[..known], &vec![0.0; added], &row[known..model.network.kind_columns().end]]
                    .concat();
                wide.resize(new.columns, 0.0);
            } else if old.name.starts_with("links.score.") && links_by_kind {
                wide.truncate(1 + if model.network.links_by_kind { model.kinds.len() } else { 0 });
                wide.resize(new.columns, 0.0);
            }
            weights.extend(wide);
        }
    }
    Ok(Model { network, weights, classes, kinds, ..model.clone() })
}
