//! Each fused operation has the gradient of its own values, and both equal those of dfdx's operations.

use std::rc::Rc;

use dfdx::prelude::{Backward, Cpu, HasShape, OwnedTape, PutTape, SumTo, TensorFromVec};

use super::{Attention, Dense, Fused, Matrix, Messages, Ops, SparseMatrix, Unfused, Wiring};

#[derive(Clone, Copy, Debug)]
enum Case {
    Dense { relu: bool, plus: bool },
    Normalize,
    Gather,
    Pair,
    MixRows,
    Attend,
}

const ROWS: usize = 141;
/// The first node has enough arcs to need three rounds of reduction.
const BUSY: u32 = 70;
const ARCS: usize = BUSY as usize + 2 * (ROWS - 1);

impl Case {
    fn shapes(self) -> Vec<(usize, usize)> {
        match self {
            Self::Dense { plus, .. } => {
                [(ROWS, 48), (48, 112), (1, 112), (ROWS, 112)][..3 + usize::from(plus)].into()
            }
            Self::Normalize | Self::Pair | Self::MixRows => vec![(ROWS, 32)],
            Self::Attend => vec![(ROWS, 32), (ROWS, 32), (ROWS, 32), (ARCS, 16)],
            Self::Gather => vec![(ROWS, 32), (ROWS, 32), (ARCS, 16), (16, 32)],
        }
    }

    fn apply<O: Ops<Device = Cpu, Rows = Matrix<Cpu>>>(
        self,
        tape: &mut OwnedTape<f32, Cpu>,
        x: &[Matrix<Cpu>],
    ) -> Matrix<Cpu> {
        let node = |i: u32| i * 7 % ROWS as u32;
        let starts = [0].into_iter().chain((0..ROWS as u32).map(|i| BUSY + 2 * i)).collect();
        let wiring = Rc::new(Wiring { sources: (0..ARCS as u32).map(node).collect(), starts });
        match self {
            Self::Dense { relu, .. } => O::dense(
                tape,
                Dense {
                    input: &x[0],
                    weights: &x[1],
                    bias: &x[2],
                    plus: x.get(3),
                    relu,
                    input_is_data: false,
                },
            ),
            Self::Normalize => O::normalize(tape, &x[0]),
            Self::Pair => O::pair(tape, &x[0], &(0..200).map(|i| [node(i), node(i * i)]).collect()),
            Self::MixRows => O::mix_rows(
                tape,
                &x[0],
                &SparseMatrix::of(
                    (0..20).map(|row| (0..row).map(move |i| (node(row + i), 0.3 - 0.1 * i as f32))),
                ),
            ),
            Self::Attend => O::attend(
                tape,
                Attention { queries: &x[0], keys: &x[1], values: &x[2], bias: &x[3] },
                &wiring,
            ),
            Self::Gather => O::gather(
                tape,
                Messages { sent: &x[0], received: &x[1], arcs: &x[2], weights: &x[3] },
                &wiring,
            ),
        }
    }

    /// The result, and then the gradient of each input for the loss `sum(result * weighting)`.
    fn run<O: Ops<Device = Cpu, Rows = Matrix<Cpu>>>(self, inputs: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let (device, mut tape) = (Cpu::default(), OwnedTape::default());
        let inputs: Vec<_> = inputs
            .iter()
            .zip(self.shapes())
            .map(|(values, shape)| device.tensor_from_vec(values.clone(), shape))
            .collect();
        let result = self.apply::<O>(&mut tape, &inputs);
        let weighting = device.tensor_from_vec(random(99, *result.shape()), *result.shape());
        let gradients = (result.clone().put_tape(tape) * weighting).sum::<(), _>().backward();
        [result.as_vec()]
            .into_iter()
            .chain(inputs.iter().map(|input| gradients.get(input).as_vec()))
            .collect()
    }

    fn inputs(self) -> Vec<Vec<f32>> {
        self.shapes().into_iter().zip(1..).map(|(shape, seed)| random(seed, shape)).collect()
    }
}

const CASES: [Case; 7] = [
    Case::Dense { relu: false, plus: false },
    Case::Dense { relu: true, plus: true },
    Case::Normalize,
    Case::Gather,
    Case::Pair,
    Case::MixRows,
    Case::Attend,
];

fn random(seed: u64, (rows, columns): (usize, usize)) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..rows * columns).map(|_| 2.0 * random.f32() - 1.0).collect()
}

#[test]
fn fused_operations_equal_those_that_a_gpu_uses() {
    for case in CASES {
        let (fused, unfused) = (case.run::<Fused>(&case.inputs()), case.run::<Unfused<Cpu>>(&case.inputs()));
        for (place, (fused, unfused)) in fused.iter().zip(&unfused).enumerate() {
            assert_eq!(fused.len(), unfused.len());
            assert!(fused.iter().any(|value| value.abs() > 0.1));
            let worst = fused.iter().zip(unfused).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
            assert!(worst < 2e-4, "{case:?}: array {place} differs by {worst}");
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    const STEP: f32 = 4e-4;
    for case in CASES {
        let inputs = case.inputs();
        let exact = case.run::<Fused>(&inputs);
        let weighting = random(99, (exact[0].len(), 1));
        for (input, gradient) in exact[1..].iter().enumerate() {
            let places = (0..gradient.len()).step_by(gradient.len() / 20 + 1);
            let errors = places.map(|place| {
                let loss = |by: f32| {
                    let mut moved = inputs.clone();
                    moved[input][place] += by;
                    case.run::<Fused>(&moved)[0]
                        .iter()
                        .zip(&weighting)
                        .map(|(y, w)| f64::from(*y) * f64::from(*w))
                        .sum::<f64>()
                };
                let slope = ((loss(STEP) - loss(-STEP)) / f64::from(2.0 * STEP)) as f32;
                (slope - gradient[place]).abs() / (1.0 + slope.abs())
            });
            // A step may cross the kink of a ReLU or a maximum, which spoils that one difference.
            let off: Vec<f32> = errors.filter(|&error| error > 0.01).collect();
            assert!(off.len() <= 2, "{case:?}: input {input} is off by {off:?}");
        }
    }
}
