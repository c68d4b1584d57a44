//! Where the network runs.

use dfdx::prelude::Cpu;

use super::inputs::Inputs;
use super::network::{Network, Scores};
use super::ops::{Fused, Unfused};

/// The processor on which a model runs or is trained.
#[derive(Clone, Debug, Default)]
pub struct Device(Backend);

#[derive(Clone, Debug, Default)]
enum Backend {
    #[default]
    Cpu,
    UnfusedCpu,
    #[cfg(feature = "cuda")]
    Cuda,
}

#[cfg(feature = "cuda")]
thread_local! {
    /// dfdx's handle cannot cross threads, so each thread that uses the GPU opens its own.
    static GPU: Result<dfdx::prelude::Cuda, DeviceError> =
        open_gpu().map_err(|cause| DeviceError(format!("no CUDA device can be opened ({cause})")));
}

#[cfg(feature = "cuda")]
fn open_gpu() -> Result<dfdx::prelude::Cuda, String> {
    use cudarc::driver::result::{device, init};
    // dfdx panics if either of these fails. Only the code is shown, as a stub of a driver has no words for it.
    init().and_then(|()| device::get(0)).map_err(|error| format!("{:?}", error.0))?;
    dfdx::prelude::Cuda::try_build(0, 0).map_err(|error| format!("{error:?}"))
}

/// Why a device cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}; use the CPU instead")]
pub struct DeviceError(String);

/// Calls the generic method `$run` with the operations and the dfdx device of a backend, but for the plain CPU.
macro_rules! on_backend {
    ($backend:expr, $cpu:expr, $network:ident.$run:ident($($argument:expr),*)) => {
        match $backend {
            Backend::Cpu => $cpu,
            Backend::UnfusedCpu => $network.$run::<Unfused<Cpu>>(&Cpu::default(), $($argument),*),
            #[cfg(feature = "cuda")]
            Backend::Cuda => GPU.with(|gpu| {
                let gpu = gpu.as_ref().expect("the GPU opened when the device was chosen");
                $network.$run::<Unfused<dfdx::prelude::Cuda>>(gpu, $($argument),*)
            }),
        }
    };
}

impl Device {
    /// The CPU.
    pub fn cpu() -> Self {
        Self(Backend::Cpu)
    }

    /// The CPU with the operations that a GPU would use, which are slower there. It is for comparing.
    #[doc(hidden)]
    pub fn cpu_unfused() -> Self {
        Self(Backend::UnfusedCpu)
    }

    /// The first NVIDIA GPU.
    ///
    /// # Errors
    ///
    /// If there is none, or the crate was built without the feature `cuda`.
    pub fn cuda() -> Result<Self, DeviceError> {
        #[cfg(feature = "cuda")]
        return GPU.with(|gpu| gpu.as_ref().map(|_| Self(Backend::Cuda)).map_err(Clone::clone));
        #[cfg(not(feature = "cuda"))]
        Err(DeviceError("this build has no CUDA, which needs `--features cuda` and the CUDA toolkit".into()))
    }

    /// How many threads can use the device at once to advantage.
    #[cfg(feature = "train")]
    pub(crate) fn threads(&self) -> usize {
        if matches!(self.0, Backend::Cpu | Backend::UnfusedCpu) { rayon::current_num_threads() } else { 1 }
    }

    pub(crate) fn score(&self, network: &Network, weights: &[f32], inputs: &Inputs) -> Scores {
        on_backend!(&self.0, network.score_direct(weights, inputs), network.score(weights, inputs))
    }

    /// See `Network::gradients`.
    pub(crate) fn gradients(
        &self,
        network: &Network,
        weights: &[f32],
        inputs: &Inputs,
        loss: &mut dyn FnMut(&mut Scores),
    ) -> Vec<f32> {
        on_backend!(
            &self.0,
            network.gradients::<Fused>(&Cpu::default(), weights, inputs, loss),
            network.gradients(weights, inputs, loss)
        )
    }
}
