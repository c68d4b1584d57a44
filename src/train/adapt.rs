//! Fits a trained model to parts that have no labels (domain adaptation).
//!
//! Training goes on over the new parts and as many faces of old, labelled ones, which keep the model from
//! forgetting. A new face is labelled where rules prove its class (`proof`). Adversarial adaptation adds
//! three things: a critic that makes the states of old and new faces alike (`adversary`), an entropy loss
//! that favours confident answers, and later the model's own confident answers as pseudo-labels (`loss`).

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rayon::prelude::*;

use super::TrainError;
use super::adversary::Adversary;
use super::dataset::{Dataset, Part};
use super::loss::Targets;
use super::metrics::{Confusion, Evaluation, evaluate};
use super::trainer::{Curriculum, Example, Progress, Training, split};
use crate::graph::PatchId;
use crate::model::{ClassId, Device, Model};

const CHANGES_SHOWN: usize = 10;

/// The settings for fitting a model to new parts.
///
/// ```no_run
/// use recognize::{Adaptation, Loading, Model, RuleSet};
///
/// let (model, rules) = (Model::load("machining")?, RuleSet::load("machining")?);
/// let loading = Loading::for_model(&model);
/// let new = loading.unlabelled(&["part.step".into()], &model, Some(&rules), || ())?;
/// let old = loading.remembered(&model, new.face_count())?;
/// Adaptation::default().run(&model, &new, &old, |_| ())?.model.save("shop.safetensors")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adaptation {
    /// How many times to go through the new parts.
    pub epochs: usize,
    /// The peak of the learning rate.
    pub rate: f32,
    /// Whether to use a critic, an entropy loss and the model's own sure guesses, besides any labels that rules gave.
    pub adversarial: bool,
    /// Where the network runs.
    pub device: Device,
}

impl Default for Adaptation {
    fn default() -> Self {
        Self { epochs: 12, rate: 2e-3, adversarial: true, device: Device::cpu() }
    }
}

/// An adapted model, and what has changed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Adapted {
    /// It has the classes of the old one.
    pub model: Model,
    /// How many faces of the new parts had a label from the rules.
    pub proved: usize,
    /// How many have another class now.
    pub changed: usize,
    /// The commonest changes, each with the old class as its `truth`.
    pub changes: Vec<Confusion>,
    /// The mean confidence on the new parts, before and after, in percent.
    pub confidence: [f64; 2],
    /// The old model and the new, on old parts that were held out.
    pub on_old_parts: Option<[Evaluation; 2]>,
}

impl Adaptation {
    /// Trains `model` on `new`, together with as many faces of `old`, which are labelled parts that it learned from.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the parts were prepared for another network.
    pub fn run(
        &self,
        model: &Model,
        new: &Dataset,
        old: &Dataset,
        mut on_step: impl FnMut(&Progress),
    ) -> Result<Adapted, TrainError> {
        [new, old].into_iter().try_for_each(|parts| parts.check(model.preset()))?;
        let (held_out, mut examples) = split(old, model);
        fastrand::Rng::with_seed(0).shuffle(&mut examples);
        // The critic must not be able to guess from which set is larger.
        let mut left = new.face_count();
        let is_due = |example: &Example<'_>| {
            let was_due = left > 0;
            left = left.saturating_sub(example.0.faces.len().max(1));
            was_due
        };
        let mut examples: Vec<Example<'_>> = examples.iter().cycle().cloned().take_while(is_due).collect();
        examples.extend(new.parts.iter().map(|part| {
            let mut targets = Targets::of(part, model);
            targets.is_new.fill(self.adversarial);
            (part, targets)
        }));
        examples.par_iter_mut().for_each(|example| example.1.keep_kinds(model, &self.device, example.0));
        let tests: Vec<&Part> = held_out.iter().map(|example| example.0).collect();
        let training = Training {
            epochs: self.epochs,
            rate: self.rate,
            device: self.device.clone(),
            ..Training::default()
        };
        let adversary = self
            .adversarial
            .then(|| Adversary::new(model.preset().width, model.classes.len(), training.seed));
        let show = |progress: &Progress| {
            on_step(progress);
            ControlFlow::Continue(())
        };
        let trained = training
            .fit(Curriculum { start: model.clone(), examples, held_out, adversary }, show)?
            .unwrap_or_else(|| model.clone());

        let [before, after] = [model, &trained].map(|model| self.answers(model, new));
        let mut counts = BTreeMap::new();
        for (before, after) in before.iter().zip(&after).filter(|(before, after)| before.0 != after.0) {
            *counts.entry((before.0, after.0)).or_insert(0) += 1;
        }
        let change = |(&(from, to), &faces): (&(ClassId, ClassId), &usize)| Confusion {
            truth: model.class(from).name.clone(),
            answer: model.class(to).name.clone(),
            faces,
        };
        let mut changes: Vec<Confusion> = counts.iter().map(change).collect();
        changes.sort_by_key(|change| std::cmp::Reverse(change.faces));
        changes.truncate(CHANGES_SHOWN);
        Ok(Adapted {
            proved: new.parts.iter().flat_map(|part| &part.faces).filter(|face| face.class.is_some()).count(),
            changed: counts.values().sum(),
            changes,
            confidence: [before, after].map(|answers| {
                100.0 * answers.iter().map(|answer| f64::from(answer.1)).sum::<f64>() / answers.len() as f64
            }),
            on_old_parts: (!tests.is_empty())
                .then(|| [model, &trained].map(|model| evaluate(model, tests.clone(), &self.device))),
            model: trained,
        })
    }

    /// The class and confidence of each face.
    fn answers(&self, model: &Model, parts: &Dataset) -> Vec<(ClassId, f32)> {
        let of_part = |part: &Part| {
            let reading = model.read_on(&self.device, &part.inputs);
            part.faces
                .iter()
                .filter_map(|face| Some(reading.class(PatchId::new(face.node? as usize))))
                .collect::<Vec<_>>()
        };
        parts.parts.par_iter().flat_map_iter(of_part).collect()
    }
}
