//! Adversarial adaptation, after BrepMFR: a critic learns to tell old parts from new by the
//! network's states, and the network gets that gradient reversed.

use super::optimizer::Optimizer;
use crate::model::network::{Critic, initial_weights};

/// The weight that the reversed gradient rises to.
const REVERSAL: f32 = 0.3;
const RATE: f32 = 2e-3;

pub(super) struct Adversary {
    critic: Critic,
    state: Optimizer,
}

impl Adversary {
    pub fn new(width: usize, seed: u64) -> Self {
        let critic = Critic::new(width);
        Self { state: Optimizer::new(initial_weights(&critic.parameters, seed)), critic }
    }

    /// The critic's own gradients, and the reversed ones of the states. Those begin at nothing,
    /// while the critic knows nothing yet.
    pub fn gradients(&self, states: Vec<f32>, is_new: &[bool], progress: f32) -> [Vec<f32>; 2] {
        let [own, mut reversed] =
            self.critic.gradients(&self.state.weights, states, is_new.iter().map(|&is_new| (is_new, 1.0)));
        let weight = crate::train::knob("REV", REVERSAL) * (5.0 * progress).tanh();
        reversed.iter_mut().for_each(|gradient| *gradient *= -weight);
        [own, reversed]
    }

    pub fn advance(&mut self, gradients: &[f32], faces: usize, steps: usize) {
        self.state.advance(&self.critic.parameters, gradients, 1.0 / faces as f32, RATE, steps);
    }
}
