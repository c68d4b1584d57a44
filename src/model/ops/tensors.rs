//! Helpers for the operations whose matrices are dfdx's tensors.

use dfdx::prelude::*;
use dfdx::tensor::CpuError;

use super::Matrix;

/// dfdx lends no slice of a tensor, so its values are copied out.
pub(crate) fn copy_out<D: Device<f32>>(matrix: &Matrix<D>) -> Vec<f32> {
    let mut values = vec![0.0; matrix.shape().0 * matrix.shape().1];
    matrix.copy_into(&mut values);
    values
}

pub(super) fn matrix<D: Device<f32>>(device: &D, values: Vec<f32>, width: usize) -> Matrix<D> {
    let shape = (values.len() / width, width);
    device.tensor_from_vec(values, shape)
}

/// The part of [`Ops`] that is alike wherever matrices are dfdx's tensors.
macro_rules! on_tensors {
    ($device:ty) => {
        type Device = $device;
        type Rows = Matrix<$device>;

        fn rows(device: &$device, values: Vec<f32>, width: usize) -> Self::Rows {
            super::tensors::matrix(device, values, width)
        }

        fn values(rows: &Self::Rows) -> std::borrow::Cow<'_, [f32]> {
            super::tensors::copy_out(rows).into()
        }

        fn add<T: Tape<f32, $device>>(tape: &mut T, a: &Self::Rows, b: &Self::Rows) -> Self::Rows {
            super::tensors::taped(tape, a, |a| a + b.clone())
        }

        fn gate<T: Tape<f32, $device>>(tape: &mut T, input: &Self::Rows, gates: &Self::Rows) -> Self::Rows {
            super::tensors::taped(tape, gates, |gates| gates.sigmoid() * input.clone())
        }

        fn reshape<T: Tape<f32, $device>>(tape: &mut T, input: &Self::Rows, width: usize) -> Self::Rows {
            let shape = (input.shape().0 * input.shape().1 / width, width);
            super::tensors::taped(tape, input, |x| dfdx::prelude::ReshapeTo::reshape_like(x, &shape))
        }
    };
}
pub(super) use on_tensors;

/// Runs `work` on `input` with the tape attached, and takes the tape back.
pub(super) fn taped<D: Device<f32>, T: Tape<f32, D>>(
    tape: &mut T,
    input: &Matrix<D>,
    work: impl FnOnce(Tensor<(usize, usize), f32, D, T>) -> Tensor<(usize, usize), f32, D, T>,
) -> Matrix<D> {
    let (output, used) = work(input.clone().put_tape(std::mem::take(tape))).split_tape();
    *tape = used;
    output
}

/// By the time that an operation runs backwards, nothing else needs its result's gradient.
pub(super) fn take_gradient(
    gradients: &mut Gradients<f32, Cpu>,
    of: &Matrix<Cpu>,
) -> Result<Vec<f32>, CpuError> {
    Ok(std::mem::take(&mut **gradients.get_or_alloc_mut(of)?))
}
