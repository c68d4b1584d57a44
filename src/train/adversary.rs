//! Adversarial adaptation, after BrepMFR: a critic learns to tell old parts from new by the
//! network's states, and the network gets that gradient reversed.
//!
//! A shop has other shares of the classes than a generator. A plain critic would go by those, and
//! the network would learn to give the old shares. So each class is judged, and weighed, by itself.

use super::loss::Targets;
use super::optimizer::Optimizer;
use crate::model::network::{Critic, Scores, initial_weights};
use crate::model::softmax;

/// The weight that the reversed gradient rises to.
const REVERSAL_WEIGHT: f32 = 0.1;
const RATE: f32 = 2e-3;
/// How much of the tally of each class a step keeps.
const TALLY_DECAY: f32 = 0.98;

pub(super) struct Adversary {
    critic: Critic,
    state: Optimizer,
    /// How many faces of each class there have lately been: among the old parts, and then the new.
    tallies: Vec<f32>,
}

impl Adversary {
    pub fn new(width: usize, classes: usize, seed: u64) -> Self {
        let critic = Critic::new(width, classes);
        Self {
            state: Optimizer::new(initial_weights(&critic.parameters, seed)),
            critic,
            tallies: vec![1.0; 2 * classes],
        }
    }

    /// What `advance` needs, and the reversed gradients of the states. Those begin at nothing, while
    /// the critic knows nothing yet.
    pub fn gradients(&self, scores: &Scores, targets: &Targets, progress: f32) -> [Vec<f32>; 2] {
        let (classes, mut shares, mut counts) =
            (self.tallies.len() / 2, Vec::new(), vec![0.0; self.tallies.len()]);
        for (node, row) in scores.faces.chunks_exact(scores.faces.len() / targets.is_new.len()).enumerate() {
            let (mut chances, side) = (row[..classes].to_vec(), classes * usize::from(targets.is_new[node]));
            softmax(&mut chances, 1.0);
            for (class, chance) in chances.into_iter().enumerate() {
                let chance = targets.class(node).map_or(chance, |known| f32::from(known.index() == class));
                counts[side + class] += chance;
                shares.push(
                    chance * self.tallies[class].min(self.tallies[classes + class])
                        / self.tallies[side + class].max(1.0),
                );
            }
        }
        let [own, mut reversed] =
            self.critic.gradients(&self.state.weights, scores.states.clone(), &targets.is_new, &shares);
        let weight = REVERSAL_WEIGHT * (5.0 * progress).tanh();
        reversed.iter_mut().for_each(|gradient| *gradient *= -weight);
        [[counts, own].concat(), reversed]
    }

    /// `sums` is the sum of what `gradients` gave for one batch.
    pub fn advance(&mut self, sums: &[f32], faces: usize, steps: usize) {
        let (counts, gradients) = sums.split_at(self.tallies.len());
        self.tallies.iter_mut().zip(counts).for_each(|(tally, count)| *tally = TALLY_DECAY * *tally + count);
        self.state.advance(&self.critic.parameters, gradients, 1.0 / faces as f32, RATE, steps);
    }
}
