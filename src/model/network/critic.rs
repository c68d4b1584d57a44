//! The discriminator of adversarial adaptation: from a face's state, which set of parts it is from.

use dfdx::prelude::{Cpu, NoneTape, OwnedTape, Tape};

use super::pass::{Parameter, Pass, Rows};
use super::{LANES, backward, flat, load, values};
use crate::model::ops::Fused;
use crate::model::sigmoid;

const HIDDEN: usize = 64;

pub(crate) struct Critic {
    pub parameters: Vec<Parameter>,
    width: usize,
}

fn judge<T: Tape<f32, Cpu>>(pass: &mut Pass<'_, Fused, T>, states: &Rows<Fused>) -> Rows<Fused> {
    let hidden = pass.relu("0", states, HIDDEN);
    let hidden = pass.relu("1", &hidden, HIDDEN);
    pass.linear("2", &hidden, LANES)
}

impl Critic {
    pub fn new(width: usize) -> Self {
        let device = Cpu::default();
        let mut pass = Pass::<Fused, NoneTape>::new(&device, &[]);
        let states = pass.data(vec![0.0; width], width);
        judge(&mut pass, &states);
        Self { parameters: pass.missing, width }
    }

    /// The gradients of its loss, for its own weights and for the states. Each face counts by its weight.
    pub fn gradients(
        &self,
        weights: &[f32],
        states: Vec<f32>,
        faces: impl Iterator<Item = (bool, f32)>,
    ) -> [Vec<f32>; 2] {
        let device = Cpu::default();
        let weights = load::<Fused>(&device, &self.parameters, weights);
        let mut pass = Pass::<Fused, OwnedTape<f32, Cpu>>::new(&device, &weights);
        let states = pass.data(states, self.width);
        let logits = judge(&mut pass, &states);
        let mut given = values(&logits);
        for (row, (is_new, weight)) in given.chunks_exact_mut(LANES).zip(faces) {
            let error = weight * (sigmoid(row[0]) - f32::from(is_new));
            row.fill(0.0);
            row[0] = if error.abs() < 1e-9 { 0.0 } else { error };
        }
        let gradients = backward(pass.tape, vec![(logits, given)]);
        [flat(&gradients, &weights), values(&gradients.get(&states))]
    }
}
