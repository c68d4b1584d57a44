//! Faces a second on one core, in training and in inference, with the fused operations and with
//! dfdx's own. The parts are generated, and their inputs prepared beforehand.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Instant;

use recognize::{Dataset, Device, Family, Model, Training};

const RUNS: usize = 3;

/// The best of a few runs.
fn speed(faces: usize, mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        faces as f64 / start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(once).fold(0.0, f64::max)
}

fn main() -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let folder = tempfile::tempdir()?;
    for (name, family, count, width, blocks) in
        [("machining", Family::Machining, 39, 96, 6), ("aerospace", Family::Aerospace, 16, 48, 3)]
    {
        let mut files = Vec::new();
        for index in 0..count {
            let (part, path) = (
                family.generate(77, index).ok_or("no part")?,
                folder.path().join(format!("{name}{index}.step")),
            );
            std::fs::write(path.with_extension("truth.json"), part.truth)?;
            std::fs::write(&path, part.step)?;
            files.push(path);
        }
        let (parts, model) = (Dataset::load(&files)?, Model::load(name)?);
        let [fused, stock] = [Device::cpu(), Device::cpu_unfused()].map(|device| {
            let mut training = Training::default();
            (training.preset.width, training.preset.blocks, training.epochs, training.device) =
                (width, blocks, 3, device.clone());
            let train =
                || drop(training.run(&parts, |_| ControlFlow::Continue(())).expect("the settings are valid"));
            [
                speed(3 * parts.face_count(), train),
                speed(parts.face_count(), || drop(parts.evaluate(&model, &device))),
            ]
        });
        for (place, job) in ["training", "inference"].into_iter().enumerate() {
            let (fused, stock) = (fused[place], stock[place]);
            println!(
                "{name} {job}: {fused:.0} faces a second fused, {stock:.0} stock (× {:.1})",
                fused / stock
            );
        }
    }
    Ok(())
}
