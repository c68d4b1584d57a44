//! What the network should say, and how far it is from that.

use super::dataset::Part;
use crate::model::network::Scores;
use crate::model::{Class, ClassId, Temperatures, sigmoid, softmax};

/// The weights of the other heads' losses, beside that of the classes.
const BOTTOM_WEIGHT: f32 = 0.3;
const LINK_WEIGHT: f32 = 0.4;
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
    /// For each node, whether it is of the parts that the model is being adapted to.
    pub is_new: Vec<bool>,
    /// For each node, an older model's softened chances of its own classes; or nothing.
    pub soft_labels: Vec<f32>,
}

/// Summed cross-entropies: of the classes, the bottoms and the links.
pub(super) type Losses = [f32; 3];

impl Targets {
    pub fn of(part: &Part, classes: &[Class]) -> Self {
        let mut faces = vec![None; part.inputs.node_count()];
        for face in &part.faces {
            if let (Some(node), Some(_)) = (face.node, &face.class) {
                faces[node as usize] = Some(face);
            }
        }
        let class = |name: &String| classes.iter().position(|class| class.name == *name).map(ClassId::new);
        let link = |&[a, b]: &[u32; 2]| {
            let (first, second) = (faces[a as usize]?.instance, faces[b as usize]?.instance);
            (a != b && !part.instances.is_empty()).then_some(first.is_some() && first == second)
        };
        Self {
            classes: faces.iter().map(|face| class(face.as_ref()?.class.as_ref()?)).collect(),
            bottoms: faces.iter().map(|face| face.as_ref()?.bottom).collect(),
            links: part.inputs.pairs.iter().map(link).collect(),
            is_new: vec![false; faces.len()],
            soft_labels: Vec::new(),
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.classes.extend(&other.classes);
        self.bottoms.extend(&other.bottoms);
        self.links.extend(&other.links);
        self.is_new.extend(&other.is_new);
        self.soft_labels.extend(&other.soft_labels);
    }

    pub fn class(&self, node: usize) -> Option<ClassId> {
        self.classes[node]
    }

    /// Turns `scores` into the gradients of the whole loss, at temperatures of one.
    pub fn differentiate(&self, scores: &mut Scores, classes: usize, temperatures: Temperatures) -> Losses {
        let (mut losses, width) = ([0.0; 3], scores.faces.len() / self.classes.len());
        let binary = |logit: &mut f32, target: Option<bool>, temperature: f32, weight: f32| {
            let chance = sigmoid(*logit / temperature);
            *logit = target.map_or(0.0, |target| weight * (chance - f32::from(target)));
            target.map_or(0.0, |target| negative_log(if target { chance } else { 1.0 - chance }))
        };
        let old = self.soft_labels.len() / self.classes.len();
        for (node, row) in scores.faces.chunks_exact_mut(width).enumerate() {
            losses[1] += binary(&mut row[classes], self.bottoms[node], temperatures.bottom, BOTTOM_WEIGHT);
            row[classes + 1..].fill(0.0);
            let row = &mut row[..classes];
            let mut soft = row[..old].to_vec();
            softmax(row, temperatures.class);
            match self.classes[node] {
                Some(class) => {
                    losses[0] += negative_log(row[class.index()]);
                    row[class.index()] -= 1.0;
                }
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
        // Numbers too small to be normal floats are a hundred times slower to multiply.
        scores
            .faces
            .iter_mut()
            .chain(&mut scores.links)
            .filter(|value| value.abs() < 1e-9)
            .for_each(|value| *value = 0.0);
        losses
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

fn negative_log(chance: f32) -> f32 {
    -chance.max(1e-7).ln()
}

/// The temperatures at which the scores of parts that were held out fit their labels best.
pub(super) fn calibrate(held_out: &[(Scores, &Targets)], classes: usize) -> Temperatures {
    let mut best = [(f32::INFINITY, 1.0); 3];
    // From 1 outwards, so that a head with no labels keeps 1.
    for temperature in (0..=20).chain(-8..0).map(|step| 1.08f32.powi(step)) {
        let all = Temperatures { class: temperature, link: temperature, bottom: temperature };
        let losses =
            held_out.iter().map(|(scores, targets)| targets.differentiate(&mut scores.clone(), classes, all));
        let total = losses.fold([0.0; 3], |sum, losses| [0, 1, 2].map(|head| sum[head] + losses[head]));
        for (best, loss) in best.iter_mut().zip(total).filter(|(best, loss)| *loss < best.0) {
            *best = (loss, temperature);
        }
    }
    Temperatures { class: best[0].1, bottom: best[1].1, link: best[2].1 }
}
