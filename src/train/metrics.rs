//! How well the network alone does on labelled parts.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use super::TrainError;
use super::dataset::{Dataset, Part};
use super::kinds::node_targets;
use crate::graph::PatchId;
use crate::model::{Device, Model, Reading};

const CONFIDENCE_BINS: usize = 10;
const CONFUSIONS_SHOWN: usize = 10;

/// Figures in percent. One that the labels cannot give is `None`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// How many parts were read.
    pub parts: usize,
    /// How many faces have a class.
    pub faces: usize,
    /// Faces with the right class.
    pub class_accuracy: f64,
    /// The mean over the classes of intersection over union.
    pub class_miou: f64,
    /// The mean gap between confidence and accuracy, over ten bands of confidence.
    pub calibration_error: f64,
    /// Over all pairs of faces: whether both are in one feature, once the links are clustered.
    pub link_f1: Option<f64>,
    /// Faces rightly called a bottom or not.
    pub bottom_accuracy: Option<f64>,
    /// Features with the right class and exactly the right faces.
    pub instance_f1: Option<f64>,
    /// Over each face and each kind that the model has learned, where the labels have kinds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind_f1: Option<f64>,
    /// Over each kind that a face has: whether the network gives it, and finds it likelier than any that
    /// the face is known to lack.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind_accuracy: Option<f64>,
    /// Likewise for each kind.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub kinds: Vec<KindFigures>,
    /// Each class that is in the labels or the answers.
    pub classes: Vec<ClassFigures>,
    /// The commonest mistakes.
    pub confusions: Vec<Confusion>,
}

/// The figures of one class, in percent.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClassFigures {
    /// Its name.
    pub class: String,
    /// How many faces have it.
    pub faces: usize,
    /// Of the faces given it, those that have it.
    pub precision: Option<f64>,
    /// Of the faces that have it, those given it.
    pub recall: Option<f64>,
    /// Intersection over union.
    pub iou: f64,
}

/// The figures of one kind.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct KindFigures {
    /// Its name.
    pub kind: String,
    /// How many faces have it.
    pub faces: usize,
    /// Of those, the percent that are given it.
    pub accuracy: f64,
}

/// Faces of one class that were given another.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Confusion {
    /// The class in the labels.
    pub truth: String,
    /// The network's; `unread` if the face was not understood.
    pub answer: String,
    /// How many.
    pub faces: usize,
}

impl Evaluation {
    /// Keeps only some of `kinds`, and gives `kind_accuracy` for those.
    pub fn keep_kinds(&mut self, keep: impl Fn(&str) -> bool) {
        self.kinds.retain(|kind| keep(&kind.kind));
        let faces: usize = self.kinds.iter().map(|kind| kind.faces).sum();
        let right: f64 = self.kinds.iter().map(|kind| kind.faces as f64 * kind.accuracy).sum();
        self.kind_accuracy = (faces > 0).then(|| right / faces as f64);
    }

    /// The accuracy on the faces whose labels `counts` picks, if there are any.
    pub fn accuracy_of(&self, counts: impl Fn(&str) -> bool) -> Option<f64> {
        let picked = || self.classes.iter().filter(|class| counts(&class.class));
        let faces: usize = picked().map(|class| class.faces).sum();
        (faces > 0).then(|| {
            picked().map(|class| class.faces as f64 * class.recall.unwrap_or(0.0)).sum::<f64>() / faces as f64
        })
    }
}

impl Dataset {
    /// Measures `model` on these parts, with no rules to correct it.
    ///
    /// # Errors
    ///
    /// If they were prepared for a network that reads other inputs.
    pub fn evaluate(&self, model: &Model, device: &Device) -> Result<Evaluation, TrainError> {
        self.check(model.preset()).map(|()| evaluate(model, self.parts.iter().collect(), device))
    }
}

/// How many there are in both the labels and the answers, in the labels, and in the answers.
#[derive(Clone, Copy, Default)]
struct Overlap {
    both: usize,
    truth: usize,
    answers: usize,
}

impl Overlap {
    fn f1(self) -> Option<f64> {
        percent(2 * self.both, self.truth + self.answers)
    }
}

fn percent(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| 100.0 * part as f64 / whole as f64)
}

#[derive(Default)]
struct Tally<'a> {
    answers: BTreeMap<(&'a str, &'a str), usize>,
    /// For each band, the sum of confidence less rightness.
    overconfidence: [f64; CONFIDENCE_BINS],
    bottoms: [usize; 2],
    links: Overlap,
    instances: Overlap,
    kinds: Overlap,
    by_kind: BTreeMap<&'a str, Overlap>,
}

pub(super) fn evaluate(model: &Model, parts: Vec<&Part>, device: &Device) -> Evaluation {
    let readings: Vec<Reading> = parts.par_iter().map(|part| model.read_on(device, &part.inputs)).collect();
    let mut tally = Tally::default();
    for (part, reading) in parts.iter().zip(&readings) {
        tally.add_faces(model, part, reading);
        tally.add_kinds(model, part, reading);
        if !part.instances.is_empty() {
            tally.add_instances(model, part, reading);
        }
    }
    tally.finish(parts.len())
}

impl<'a> Tally<'a> {
    fn add_faces(&mut self, model: &'a Model, part: &'a Part, reading: &Reading) {
        for face in &part.faces {
            let patch = face.node.map(|node| PatchId::new(node as usize));
            if let Some(bottom) = face.bottom {
                self.bottoms[usize::from(patch.is_some_and(|patch| reading.is_bottom(patch) == bottom))] += 1;
            }
            let Some(truth) = &face.class else { continue };
            let answer = patch.map(|patch| reading.class(patch));
            let (answer, confidence) = answer
                .map_or(("unread", 0.0), |(class, chance)| (&model.class(class).name, f64::from(chance)));
            *self.answers.entry((truth, answer)).or_default() += 1;
            let band = ((confidence * CONFIDENCE_BINS as f64) as usize).min(CONFIDENCE_BINS - 1);
            self.overconfidence[band] += confidence - f64::from(truth == answer);
        }
    }

    fn add_kinds(&mut self, model: &'a Model, part: &Part, reading: &Reading) {
        let targets = node_targets(&part.kinds, part.inputs.node_count(), model);
        let kinds: Vec<_> = model.kinds().filter_map(|name| Some((name, model.kind_named(name)?))).collect();
        for node in part.faces.iter().filter_map(|face| Some(face.node? as usize)) {
            let told = kinds.iter().filter_map(|&(name, kind)| {
                let truth = targets[node * model.kinds.len() + kind.index()]?;
                Some((name, truth, reading.kind_chance(PatchId::new(node), kind)))
            });
            let bar =
                told.clone().filter(|&(_, truth, _)| !truth).map(|(.., chance)| chance).fold(0.5, f32::max);
            for (name, truth, chance) in told {
                self.kinds.both += usize::from(truth && chance > 0.5);
                self.kinds.truth += usize::from(truth);
                self.kinds.answers += usize::from(chance > 0.5);
                if truth {
                    let own = self.by_kind.entry(name).or_default();
                    own.truth += 1;
                    own.both += usize::from(chance > bar);
                }
            }
        }
    }

    fn add_instances(&mut self, model: &Model, part: &Part, reading: &Reading) {
        let found = reading.instances(model);
        let mut found_in = vec![None; part.inputs.node_count()];
        for (place, (_, patches)) in found.iter().enumerate() {
            patches.iter().for_each(|patch| found_in[patch.index()] = Some(place));
        }
        let (mut shared, mut sizes) =
            (BTreeMap::new(), [vec![0; part.instances.len()], vec![0; found.len()]]);
        for face in &part.faces {
            let places = [face.instance, face.node.and_then(|node| found_in[node as usize])];
            sizes
                .iter_mut()
                .zip(places)
                .for_each(|(sizes, place)| place.into_iter().for_each(|place| sizes[place] += 1));
            if let [Some(truth), Some(answer)] = places {
                *shared.entry((truth, answer)).or_insert(0) += 1;
            }
        }
        let pairs = |size: &usize| size * size.saturating_sub(1) / 2;
        let is_exact = |(&(truth, answer), &count): (&(usize, usize), &usize)| {
            count == sizes[0][truth]
                && count == sizes[1][answer]
                && part.instances[truth] == model.class(found[answer].0).name
        };
        self.links.both += shared.values().map(pairs).sum::<usize>();
        self.links.truth += sizes[0].iter().map(pairs).sum::<usize>();
        self.links.answers += sizes[1].iter().map(pairs).sum::<usize>();
        self.instances.both += shared.iter().filter(|&entry| is_exact(entry)).count();
        self.instances.truth += part.instances.len();
        self.instances.answers += found.len();
    }

    fn finish(self, parts: usize) -> Evaluation {
        let mut overlaps: BTreeMap<&str, Overlap> = BTreeMap::new();
        let mut confusions = Vec::new();
        for (&(truth, answer), &faces) in &self.answers {
            overlaps.entry(truth).or_default().truth += faces;
            overlaps.entry(answer).or_default().answers += faces;
            match truth == answer {
                true => overlaps.entry(truth).or_default().both += faces,
                false => confusions.push(Confusion { truth: truth.into(), answer: answer.into(), faces }),
            }
        }
        confusions.sort_by_key(|confusion| std::cmp::Reverse(confusion.faces));
        confusions.truncate(CONFUSIONS_SHOWN);
        let (faces, right) =
            (self.answers.values().sum(), overlaps.values().map(|overlap| overlap.both).sum());
        let figures = |(class, Overlap { both, truth, answers }): (&str, Overlap)| ClassFigures {
            class: class.into(),
            faces: truth,
            precision: percent(both, answers),
            recall: percent(both, truth),
            iou: percent(both, truth + answers - both).unwrap_or(0.0),
        };
        let classes: Vec<ClassFigures> = overlaps.into_iter().map(figures).collect();
        let of_kind = |(kind, own): (&str, Overlap)| KindFigures {
            kind: kind.into(),
            faces: own.truth,
            accuracy: percent(own.both, own.truth).unwrap_or(0.0),
        };
        let mut evaluation = Evaluation {
            parts,
            faces,
            class_accuracy: percent(right, faces).unwrap_or(0.0),
            class_miou: classes.iter().map(|class| class.iou).sum::<f64>() / classes.len().max(1) as f64,
            calibration_error: 100.0 * self.overconfidence.iter().map(|gap| gap.abs()).sum::<f64>()
                / faces.max(1) as f64,
            link_f1: self.links.f1(),
            bottom_accuracy: percent(self.bottoms[1], self.bottoms[0] + self.bottoms[1]),
            instance_f1: self.instances.f1(),
            kind_f1: self.kinds.f1(),
            kind_accuracy: None,
            kinds: self.by_kind.into_iter().map(of_kind).collect(),
            classes,
            confusions,
        };
        evaluation.keep_kinds(|_| true);
        evaluation
    }
}
