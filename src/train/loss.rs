//! What the network should say, and how far it is from that.

use super::dataset::Part;
use super::kinds::{link_targets, node_targets};
use crate::model::network::Scores;
use crate::model::{ClassId, Device, Model, Temperatures, sigmoid, softmax};

/// The weights of the other heads' losses, beside that of the classes.
const BOTTOM_WEIGHT: f32 = 0.3;
const LINK_WEIGHT: f32 = 0.4;
const KIND_WEIGHT: f32 = 0.5;
const KIND_LINK_WEIGHT: f32 = 0.15;
/// That of the entropy on a new face with no label.
const ENTROPY_WEIGHT: f32 = 0.02;
/// A guess with a greater chance than this serves as a label.
const PSEUDO_LABEL_THRESHOLD: f32 = 0.95;
/// How much the answers of an older model are softened, to be distilled.
pub(super) const DISTILLATION_TEMPERATURE: f32 = 2.0;

/// The labels of some inputs, by node and by pair; `None` where they are not known.
#[derive(Clone, Default)]
pub(super) struct Targets {
    classes: Vec<Option<ClassId>>,
    bottoms: Vec<Option<bool>>,
    links: Vec<Option<bool>>,
    /// For each node, whether it has some class that makes no features.
    is_background: Vec<bool>,
    /// A row for each node.
    kinds: Vec<Option<bool>>,
    kind_links: Vec<Option<bool>>,
    /// For each node, whether it is of the parts that the model is being adapted to.
    pub is_new: Vec<bool>,
    /// For each node, an older model's softened chances of its own classes; or nothing.
    pub soft_labels: Vec<f32>,
}

/// Summed cross-entropies: of the classes, the bottoms, the links, the kinds and their links.
pub(super) type Losses = [f32; 5];

impl Targets {
    pub fn of(part: &Part, model: &Model) -> Self {
        let mut faces = vec![None; part.inputs.node_count()];
        for face in &part.faces {
            if let Some(node) = face.node.filter(|_| face.class.is_some() || face.is_background) {
                faces[node as usize] = Some(face);
            }
        }
        let link = |&[a, b]: &[u32; 2]| {
            let (first, second) = (faces[a as usize]?.instance, faces[b as usize]?.instance);
            (a != b && !part.instances.is_empty()).then_some(first.is_some() && first == second)
        };
        let kinds = node_targets(&part.kinds, faces.len(), model);
        Self {
            classes: faces.iter().map(|face| model.class_named(face.as_ref()?.class.as_ref()?)).collect(),
            bottoms: faces.iter().map(|face| face.as_ref()?.bottom).collect(),
            links: part.inputs.pairs.iter().map(link).collect(),
            is_background: faces.iter().map(|face| face.is_some_and(|face| face.is_background)).collect(),
            kind_links: link_targets(&part.kinds, &kinds, &part.inputs.pairs, model),
            kinds,
            is_new: vec![false; faces.len()],
            soft_labels: Vec::new(),
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.classes.extend(&other.classes);
        self.bottoms.extend(&other.bottoms);
        self.links.extend(&other.links);
        self.is_background.extend(&other.is_background);
        self.kinds.extend(&other.kinds);
        self.kind_links.extend(&other.kind_links);
        self.is_new.extend(&other.is_new);
        self.soft_labels.extend(&other.soft_labels);
    }

    pub fn class(&self, node: usize) -> Option<ClassId> {
        self.classes[node]
    }

    /// Turns `scores` into the gradients of the whole loss, at temperatures of one.
    pub fn differentiate(&self, scores: &mut Scores, model: &Model, temperatures: Temperatures) -> Losses {
        let (mut losses, network) = ([0.0; 5], &model.network);
        let (classes, kinds, width) = (network.classes, network.kinds, network.face_width());
        let binary = |logit: &mut f32, target: Option<bool>, temperature: f32, weight: f32| {
            let Some(target) = target else {
                *logit = 0.0;
                return 0.0;
            };
            let chance = sigmoid(*logit / temperature);
            *logit = weight * (chance - f32::from(target));
            negative_log(if target { chance } else { 1.0 - chance })
        };
        let old = self.soft_labels.len() / self.classes.len();
        for (node, row) in scores.faces.chunks_exact_mut(width).enumerate() {
            losses[1] += binary(&mut row[classes], self.bottoms[node], temperatures.bottom, BOTTOM_WEIGHT);
            for (logit, &target) in row[network.kind_columns()].iter_mut().zip(&self.kinds[node * kinds..]) {
                losses[3] += binary(logit, target, temperatures.kind, KIND_WEIGHT);
            }
            row[network.kind_columns().end..].fill(0.0);
            let row = &mut row[..classes];
            let mut soft = row[..old].to_vec();
            softmax(row, temperatures.class);
            match self.classes[node] {
                Some(class) => {
                    losses[0] += negative_log(row[class.index()]);
                    row[class.index()] -= 1.0;
                }
                None if self.is_background[node] => losses[0] += towards_background(row, model),
                None if self.is_new[node] => {
                    let entropy: f32 = row.iter().map(|&chance| chance * negative_log(chance)).sum();
                    row.iter_mut()
                        .for_each(|chance| *chance *= ENTROPY_WEIGHT * (negative_log(*chance) - entropy));
                }
                None => row.fill(0.0),
            }
            softmax(&mut soft, DISTILLATION_TEMPERATURE);
            for ((gradient, own), label) in row.iter_mut().zip(soft).zip(&self.soft_labels[node * old..]) {
                *gradient += DISTILLATION_TEMPERATURE * (own - label);
            }
        }
        scores.states.clear();
        for (logit, &target) in scores.links.iter_mut().zip(&self.links) {
            losses[2] += binary(logit, target, temperatures.link, LINK_WEIGHT);
        }
        for (logit, &target) in scores.kind_links.iter_mut().zip(&self.kind_links) {
            losses[4] += binary(logit, target, temperatures.kind_link, KIND_LINK_WEIGHT);
        }
        // Numbers too small to be normal floats are a hundred times slower to multiply.
        scores
            .faces
            .iter_mut()
            .chain(&mut scores.links)
            .chain(&mut scores.kind_links)
            .filter(|value| value.abs() < 1e-9)
            .for_each(|value| *value = 0.0);
        losses
    }

    /// Labels what is not labelled of kinds with the sure answers of `model`, so that training on
    /// classes alone does not make it forget them.
    pub fn keep_kinds(&mut self, model: &Model, device: &Device, part: &Part) {
        if model.kinds.is_empty() {
            return;
        }
        let (network, scores) = (&model.network, device.score(&model.network, &model.weights, &part.inputs));
        let kinds =
            scores.faces.chunks_exact(network.face_width()).flat_map(|row| &row[network.kind_columns()]);
        for (target, logit) in
            self.kinds.iter_mut().zip(kinds).chain(self.kind_links.iter_mut().zip(&scores.kind_links))
        {
            *target = target.or((sigmoid(logit.abs()) > PSEUDO_LABEL_THRESHOLD).then_some(*logit > 0.0));
        }
    }

    /// Gives each new node that has no label the class that `scores` are sure of, if there is one.
    pub fn add_pseudo_labels(&mut self, scores: &mut Scores, classes: usize) {
        let width = scores.faces.len() / self.classes.len();
        for (node, row) in scores.faces.chunks_exact_mut(width).enumerate().filter(|row| self.is_new[row.0]) {
            softmax(&mut row[..classes], 1.0);
            let sure =
                row[..classes].iter().position(|&chance| chance > PSEUDO_LABEL_THRESHOLD).map(ClassId::new);
            self.classes[node] = self.classes[node].or(sure);
        }
    }
}

/// Turns the chances of the classes into the gradients of the loss, which it gives, for a face that may
/// have any class that makes no features.
fn towards_background(chances: &mut [f32], model: &Model) -> f32 {
    let allowed = || model.classes.iter().map(|class| f32::from(!class.has_instances));
    let total =
        chances.iter().zip(allowed()).map(|(chance, allowed)| chance * allowed).sum::<f32>().max(1e-30);
    chances.iter_mut().zip(allowed()).for_each(|(chance, allowed)| *chance -= *chance * allowed / total);
    negative_log(total)
}

fn negative_log(chance: f32) -> f32 {
    -chance.max(1e-7).ln()
}

/// The temperatures at which the scores of parts that were held out fit their labels best.
pub(super) fn calibrate(held_out: &[(Scores, &Targets)], model: &Model) -> Temperatures {
    let mut best = [(f32::INFINITY, 1.0); 5];
    // None is under 1: a few easy parts must not make the network surer than it has learned to be.
    for temperature in (0..=20).map(|step| 1.08f32.powi(step)) {
        let all = Temperatures::all(temperature);
        let losses =
            held_out.iter().map(|(scores, targets)| targets.differentiate(&mut scores.clone(), model, all));
        let total = losses
            .fold(Losses::default(), |sum, losses| std::array::from_fn(|head| sum[head] + losses[head]));
        for (best, loss) in best.iter_mut().zip(total).filter(|(best, loss)| *loss < best.0) {
            *best = (loss, temperature);
        }
    }
    let [class, bottom, link, kind, kind_link] = best.map(|best| best.1);
    Temperatures { class, link, bottom, kind, kind_link }
}
