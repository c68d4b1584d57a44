//! The training loop.

use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use half::f16;
use rayon::prelude::*;

use super::adversary::Adversary;
use super::dataset::{Dataset, Part};
use super::extend::widened;
use super::loss::{Targets, calibrate};
use super::metrics::{Evaluation, evaluate};
use super::optimizer::Optimizer;
use super::{TrainError, checkpoint};
use crate::model::inputs::{ARC_WIDTH, CONTACT_WIDTH, Inputs};
use crate::model::network::{Network, Scores, initial_weights};
use crate::model::{Device, Model, Preset, Temperatures};

/// About how many faces each step learns from.
const BATCH_FACES: usize = 800;
/// One part in this many is held out, to calibrate on and to show how training goes.
const HELD_OUT: u64 = 40;
/// The share of input numbers that each step does not see, so that no answer hangs on one of them.
const DROPOUT: f32 = 0.04;
/// The dropout while adapting.
const ADAPTING_DROPOUT: f32 = 0.25;
/// From this share of an adaptation on, what the averaged weights are sure of without dropout serves as
/// labels.
const PSEUDO_LABELS_FROM: f32 = 0.3;
const CHECKPOINT_EVERY: Duration = Duration::from_secs(30);

/// The settings of a training run.
///
/// ```no_run
/// use std::ops::ControlFlow;
///
/// let parts = recognize::Dataset::load(&["part.step".into()])?;
/// let mut training = recognize::Training::default();
/// training.epochs = 10;
/// if let Some(model) = training.run(&parts, |_| ControlFlow::Continue(()))? {
///     model.save("shop.safetensors")?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training {
    /// How many times to go through the parts.
    pub epochs: usize,
    /// The design of the network.
    pub preset: Preset,
    /// The peak of the learning rate.
    pub rate: f32,
    /// Sets the first weights and the order of the parts.
    pub seed: u64,
    /// Where the run keeps its state. It goes on from a state that it finds there.
    pub checkpoint: Option<PathBuf>,
    /// Where the network runs.
    pub device: Device,
    /// A model whose weights it starts from. Its design then stands in for `preset`.
    pub start: Option<Model>,
    /// Whether to learn every part and keep the confidences of `start` as they are calibrated.
    pub keep_calibration: bool,
}

impl Default for Training {
    fn default() -> Self {
        Self {
            epochs: 40,
            preset: Preset::default(),
            rate: 3e-3,
            seed: 0,
            checkpoint: None,
            device: Device::cpu(),
            start: None,
            keep_calibration: false,
        }
    }
}

/// How a run is going, after one of its steps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The steps done, also before an interruption.
    pub step: usize,
    /// The steps of the whole run.
    pub steps: usize,
    /// The epoch that this step is in, from 1.
    pub epoch: usize,
    /// The mean class loss of a face in this epoch so far.
    pub loss: f32,
    /// After an epoch's last step: how the averaged weights do on the parts held out, if any are.
    pub held_out: Option<Evaluation>,
}

/// A part with what the network should say of it.
pub(super) type Example<'a> = (&'a Part, Targets);

/// What a run starts from, and what it learns.
pub(super) struct Curriculum<'a> {
    pub start: Model,
    pub examples: Vec<Example<'a>>,
    /// To calibrate on, and to show how the run goes.
    pub held_out: Vec<Example<'a>>,
    pub adversary: Option<Adversary>,
}

/// What one batch gives, summed over its faces.
#[derive(Default)]
struct Batch {
    gradients: Vec<f32>,
    critic_gradients: Vec<f32>,
    loss: f32,
    faces: usize,
}

impl Training {
    /// Trains a new model. `on_step` can stop the run, which then saves its checkpoint and gives `None`.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the parts were prepared for another preset, or the checkpoint
    /// cannot be used or written.
    pub fn run(
        &self,
        dataset: &Dataset,
        on_step: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Option<Model>, TrainError> {
        self.run_calibrated(dataset, None, on_step)
    }

    /// As `run`, but with `held_out` parts of your choice to calibrate on. The rest of `dataset` is learned.
    ///
    /// # Errors
    ///
    /// As for `run`.
    pub fn run_calibrated(
        &self,
        dataset: &Dataset,
        held_out: Option<&Dataset>,
        on_step: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Option<Model>, TrainError> {
        let start = self.first_model(dataset)?;
        [Some(dataset), held_out].into_iter().flatten().try_for_each(|parts| parts.check(start.preset()))?;
        let example = |part| (part, Targets::of(part, &start));
        let (held_out, examples) = match held_out {
            None if !self.keep_calibration => split(dataset, &start),
            _ => {
                let held = held_out.filter(|_| !self.keep_calibration).map_or(&[][..], |parts| &parts.parts);
                let rest =
                    dataset.parts.iter().filter(|part| held.iter().all(|other| other.hash != part.hash));
                (held.iter().map(example).collect(), rest.map(example).collect())
            }
        };
        if examples.is_empty() {
            return Err(TrainError(
                "all the parts are held out to calibrate on, so none is left to learn".into(),
            ));
        }
        self.fit(Curriculum { start, examples, held_out, adversary: None }, on_step)
    }

    fn first_model(&self, dataset: &Dataset) -> Result<Model, TrainError> {
        let (classes, kinds) = (dataset.classes(), dataset.kinds());
        if let Some(model) = &self.start {
            return Ok(Model {
                series: dataset.series(model.series.clone()),
                ..widened(model, classes, kinds)?
            });
        }
        let network =
            Network::new(&self.preset, classes.len(), kinds.len(), !kinds.is_empty()).map_err(TrainError)?;
        let (weights, series) = (initial_weights(&network.parameters, self.seed), dataset.series(Vec::new()));
        let temperatures = Temperatures::NEUTRAL;
        Ok(Model { network, weights, classes, kinds, temperatures, series, calibrated_on: Vec::new() })
    }

    pub(super) fn fit(
        &self,
        curriculum: Curriculum<'_>,
        mut on_step: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Option<Model>, TrainError> {
        if self.epochs == 0 || !(self.rate > 0.0 && self.rate < 1.0) {
            return Err(TrainError("training needs at least one epoch, and a rate between 0 and 1".into()));
        }
        let Curriculum { start, examples, held_out, mut adversary } = curriculum;
        let network = &start.network;
        let batches = examples
            .iter()
            .map(|example| example.0.inputs.node_count())
            .sum::<usize>()
            .div_ceil(BATCH_FACES)
            .min(examples.len());
        let (steps, run) = (batches.saturating_mul(self.epochs), self.fingerprint(&start, &examples));
        let resumed = self
            .checkpoint
            .as_ref()
            .map(|path| checkpoint::load(path, run, start.weights.len()))
            .transpose()?;
        let mut state = resumed.flatten().unwrap_or_else(|| Optimizer::new(start.weights.clone()));
        let save = |state: &Optimizer| {
            self.checkpoint.iter().try_for_each(|path| checkpoint::save(path, run, state))
        };
        let model = |weights: &[f32]| Model { weights: weights.into(), ..start.clone() };

        save(&state)?;
        let mut saved_at = Instant::now();
        for epoch in state.step / batches..self.epochs {
            let mut order: Vec<&Example<'_>> = examples.iter().collect();
            fastrand::Rng::with_seed(self.seed ^ (epoch as u64 + 1) << 32).shuffle(&mut order);
            let (mut loss, mut faces) = (0.0, 0);
            for batch in state.step % batches..batches {
                let examples = &order[batch * order.len() / batches..(batch + 1) * order.len() / batches];
                let done = self.batch_gradients(
                    &start,
                    &state,
                    examples,
                    adversary.as_ref().map(|adversary| (adversary, state.step as f32 / steps as f32)),
                );
                state.advance(
                    &network.parameters,
                    &done.gradients,
                    1.0 / done.faces as f32,
                    self.rate,
                    steps,
                );
                adversary
                    .iter_mut()
                    .for_each(|adversary| adversary.advance(&done.critic_gradients, done.faces, steps));
                (loss, faces) = (loss + done.loss, faces + done.faces);
                let measure = || {
                    evaluate(
                        &model(&state.average),
                        held_out.iter().map(|example| example.0).collect(),
                        &self.device,
                    )
                };
                let figures = (batch + 1 == batches && !held_out.is_empty()).then(measure);
                let progress = Progress {
                    step: state.step,
                    steps,
                    epoch: epoch + 1,
                    loss: loss / faces as f32,
                    held_out: figures,
                };
                if on_step(&progress).is_break() {
                    return save(&state).map(|()| None);
                }
                if saved_at.elapsed() > CHECKPOINT_EVERY || state.step == steps {
                    save(&state)?;
                    saved_at = Instant::now();
                }
            }
        }
        let scored: Vec<_> = held_out
            .par_iter()
            .map(|(part, targets)| (self.device.score(network, &state.average, &part.inputs), targets))
            .collect();
        let mut trained = model(&state.average);
        if !scored.is_empty() {
            trained.temperatures = calibrate(&scored, &start);
            trained.calibrated_on = held_out.iter().map(|(part, _)| part.name.clone()).collect();
        }
        Ok(Some(trained))
    }

    /// The threads share the batch. An adversary comes with how far the run has got.
    fn batch_gradients(
        &self,
        model: &Model,
        state: &Optimizer,
        examples: &[&Example<'_>],
        adversary: Option<(&Adversary, f32)>,
    ) -> Batch {
        let network = &model.network;
        let mut shares: Vec<(Inputs, Targets)> =
            vec![Default::default(); self.device.threads().min(examples.len())];
        let (mut examples, dropout) =
            (examples.to_vec(), if adversary.is_some() { ADAPTING_DROPOUT } else { DROPOUT });
        examples.sort_by_key(|example| std::cmp::Reverse(example.0.inputs.pairs.len()));
        for (part, targets) in examples {
            if let Some(lightest) = shares.iter_mut().min_by_key(|share| share.0.pairs.len()) {
                let (nodes, arcs) = (lightest.0.nodes.len(), lightest.0.arcs.len());
                let mut random = fastrand::Rng::with_seed(self.seed ^ part.hash ^ state.step as u64);
                let blurred =
                    (part.is_built && !network.preset.coordinates).then(|| part.inputs.blurred(&mut random));
                lightest.0.append(blurred.as_ref().unwrap_or(&part.inputs));
                if adversary.is_some() {
                    hide_contacts(&mut lightest.0.arcs[arcs..], &mut random);
                }
                for values in [&mut lightest.0.nodes[nodes..], &mut lightest.0.arcs[arcs..]] {
                    (0..(dropout * values.len() as f32) as usize)
                        .for_each(|_| values[random.u32(..values.len() as u32) as usize] = f16::ZERO);
                }
                let mut targets = targets.clone();
                if adversary.is_some_and(|(_, progress)| progress > PSEUDO_LABELS_FROM)
                    && targets.is_new.contains(&true)
                {
                    targets.add_pseudo_labels(
                        &mut self.device.score(network, &state.average, &part.inputs),
                        network.classes,
                    );
                }
                lightest.1.append(&targets);
            }
        }
        let work = |(inputs, targets): &(Inputs, Targets)| {
            let mut batch = Batch { faces: inputs.node_count(), ..Batch::default() };
            let mut loss = |scores: &mut Scores| {
                let judged =
                    adversary.map(|(adversary, progress)| adversary.gradients(scores, targets, progress));
                batch.loss = targets.differentiate(scores, model, Temperatures::NEUTRAL)[0];
                [batch.critic_gradients, scores.states] = judged.unwrap_or_default();
            };
            let gradients = self.device.gradients(network, &state.weights, inputs, &mut loss);
            Batch { gradients, ..batch }
        };
        let done: Vec<_> = shares.par_iter().map(work).collect();
        let add = |mut sum: Vec<f32>, more: Vec<f32>| {
            sum.iter_mut().zip(more).for_each(|(sum, term)| *sum += term);
            sum
        };
        let total = done.into_iter().reduce(|sum, share| Batch {
            gradients: add(sum.gradients, share.gradients),
            critic_gradients: add(sum.critic_gradients, share.critic_gradients),
            loss: sum.loss + share.loss,
            faces: sum.faces + share.faces,
        });
        total.unwrap_or_default()
    }

    fn fingerprint(&self, start: &Model, examples: &[Example<'_>]) -> u64 {
        let labels = |part: &Part| {
            part.faces.iter().map(|face| (face.class.clone(), face.bottom, face.instance)).collect::<Vec<_>>()
        };
        let hash = rustc_hash::FxBuildHasher;
        let parts: Vec<u64> =
            examples.iter().map(|(part, _)| hash.hash_one((part.hash, labels(part)))).collect();
        let weights: Vec<u32> = start.weights.iter().map(|weight| weight.to_bits()).collect();
        hash.hash_one((
            parts,
            weights,
            &start.kinds,
            self.epochs,
            start.preset(),
            self.rate.to_bits(),
            self.seed,
        ))
    }
}

/// Hides how some faces touch, as a fillet between them would.
fn hide_contacts(arcs: &mut [f16], random: &mut fastrand::Rng) {
    for pair in arcs.chunks_exact_mut(2 * ARC_WIDTH).filter(|_| random.f32() < ADAPTING_DROPOUT) {
        pair.chunks_exact_mut(ARC_WIDTH).for_each(|row| row[..CONTACT_WIDTH].fill(f16::ZERO));
    }
}

/// The parts held out, each once, and those to learn from. A part's contents decide, so one that
/// is given twice, to count double, is never in both. A few parts are all needed for learning.
pub(super) fn split<'a>(dataset: &'a Dataset, model: &Model) -> (Vec<Example<'a>>, Vec<Example<'a>>) {
    let is_held = |part: &Part| (part.hash >> 8).is_multiple_of(HELD_OUT);
    let enough = dataset.parts.iter().filter(|part| !is_held(part)).count() as u64 >= HELD_OUT;
    let examples = dataset.parts.iter().map(|part| (part, Targets::of(part, model)));
    let (mut held_out, examples): (Vec<_>, Vec<_>) =
        examples.partition(|example| enough && is_held(example.0));
    held_out.sort_by_key(|example| example.0.hash);
    held_out.dedup_by_key(|example| example.0.hash);
    (held_out, examples)
}
