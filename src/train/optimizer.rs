//! AdamW on a cosine schedule, with a running average of the weights.

use crate::model::network::Parameter;

const MOMENTUM: f32 = 0.9;
const SQUARE_MOMENTUM: f32 = 0.99;
const WEIGHT_DECAY: f32 = 0.1;
/// Longer gradients are cut to this length.
const CLIP: f32 = 1.0;
/// The shares of a run over which the rate rises, and over which the weights are averaged.
const WARM_UP: f32 = 0.02;
const AVERAGED: f32 = 0.02;

/// All that a run needs to go on from where it is.
pub(super) struct Optimizer {
    pub step: usize,
    pub weights: Vec<f32>,
    pub average: Vec<f32>,
    pub momenta: Vec<f32>,
    pub squares: Vec<f32>,
}

impl Optimizer {
    pub fn new(weights: Vec<f32>) -> Self {
        let zeros = vec![0.0; weights.len()];
        Self { step: 0, average: weights.clone(), weights, momenta: zeros.clone(), squares: zeros }
    }

    /// One of `steps` steps, down `gradients * scale`.
    pub fn advance(
        &mut self,
        parameters: &[Parameter],
        gradients: &[f32],
        scale: f32,
        peak_rate: f32,
        steps: usize,
    ) {
        self.step += 1;
        let (step, steps) = (self.step as f32, steps as f32);
        let cosine = (1.0 + (std::f32::consts::PI * (step - 1.0) / steps).cos()) / 2.0;
        let rate = peak_rate * cosine * (step / (WARM_UP * steps)).min(1.0);
        let length = gradients.iter().map(|gradient| gradient * gradient).sum::<f32>().sqrt() * scale;
        if !length.is_finite() {
            return;
        }
        let scale = scale * (CLIP / length).min(1.0);
        let [first, second] = [MOMENTUM, SQUARE_MOMENTUM].map(|momentum| 1.0 / (1.0 - momentum.powf(step)));
        let pull = 1.0 / (AVERAGED * steps).clamp(1.0, step);
        for parameter in parameters {
            let (range, kept) =
                (parameter.range(), if parameter.is_bias() { 1.0 } else { 1.0 - rate * WEIGHT_DECAY });
            let moments = self.momenta[range.clone()].iter_mut().zip(&mut self.squares[range.clone()]);
            let values = self.weights[range.clone()].iter_mut().zip(&mut self.average[range.clone()]);
            for (((momentum, square), (weight, average)), gradient) in
                moments.zip(values).zip(&gradients[range])
            {
                // The tiny terms keep idle weights from sinking into slow subnormal floats.
                let gradient = gradient * scale + 1e-15;
                *momentum += (gradient - *momentum) * (1.0 - MOMENTUM);
                *square += (gradient * gradient - *square) * (1.0 - SQUARE_MOMENTUM);
                *weight = *weight * kept - rate * *momentum * first / ((*square * second).sqrt() + 1e-8);
                *average += (*weight - *average) * pull;
            }
        }
    }
}
