//! The discriminator of adversarial adaptation: from a face's state, which set of parts it is from.
//! It has an answer for each class, so that faces are matched with their own sort.

use dfdx::prelude::{Cpu, NoneTape, OwnedTape, Tape};

use super::pass::{Parameter, Pass, Rows};
use super::{LANES, backward, copy_out, flat, load};
use crate::model::ops::Fused;
use crate::model::sigmoid;

const HIDDEN: usize = 64;

pub(crate) struct Critic {
    pub parameters: Vec<Parameter>,
    width: usize,
    classes: usize,
}

fn judge<T: Tape<f32, Cpu>>(
    pass: &mut Pass<'_, Fused, T>,
    states: &Rows<Fused>,
    classes: usize,
) -> Rows<Fused> {
    let hidden = pass.relu("0", states, HIDDEN);
    let hidden = pass.relu("1", &hidden, HIDDEN);
    pass.linear("2", &hidden, classes.next_multiple_of(LANES))
}

impl Critic {
    pub fn new(width: usize, classes: usize) -> Self {
        let device = Cpu::default();
        let mut pass = Pass::<Fused, NoneTape>::new(&device, &[]);
        let states = pass.data(vec![0.0; width], width);
        judge(&mut pass, &states, classes);
        Self { parameters: pass.missing, width, classes }
    }

    /// The gradients of its loss, for its own weights and for the states. `shares` says how much each
    /// face counts for each class.
    pub fn gradients(
        &self,
        weights: &[f32],
        states: Vec<f32>,
        is_new: &[bool],
        shares: &[f32],
    ) -> [Vec<f32>; 2] {
        let device = Cpu::default();
        let weights = load::<Fused>(&device, &self.parameters, weights);
        let mut pass = Pass::<Fused, OwnedTape<f32, Cpu>>::new(&device, &weights);
        let states = pass.data(states, self.width);
        let logits = judge(&mut pass, &states, self.classes);
        let mut given = copy_out(&logits);
        let rows = given.chunks_exact_mut(self.classes.next_multiple_of(LANES));
        for (row, (&is_new, shares)) in rows.zip(is_new.iter().zip(shares.chunks_exact(self.classes))) {
            for (logit, share) in row.iter_mut().zip(shares.iter().chain(std::iter::repeat(&0.0))) {
                *logit = Some(share * (sigmoid(*logit) - f32::from(is_new)))
                    .filter(|error| error.abs() > 1e-9)
                    .unwrap_or(0.0);
            }
        }
        let gradients = backward(pass.tape, vec![(logits, given)]);
        [flat(&gradients, &weights), copy_out(&gradients.get(&states))]
    }
}
