//! Chooses the old parts to replay, as Sheet-metalNet does: those whose faces lie nearest to the
//! prototypes of their classes.

use rayon::prelude::*;

use super::trainer::Example;
use crate::model::{Device, Model};

/// Parts with about `faces` faces in all, and then the rest. The classes take turns to choose, so
/// that a rare one is not lost.
pub(super) fn choose<'a>(
    model: &Model,
    device: &Device,
    pool: Vec<Example<'a>>,
    faces: usize,
) -> [Vec<Example<'a>>; 2] {
    let (width, classes) = (model.preset().width, model.classes.len());
    let states: Vec<Vec<f32>> = pool
        .par_iter()
        .map(|example| device.score(&model.network, &model.weights, &example.0.inputs).states)
        .collect();
    let labelled = |part: usize| {
        let (rows, targets) = (states[part].chunks_exact(width).enumerate(), &pool[part].1);
        rows.filter_map(move |(node, state)| Some((targets.class(node)?.index(), state)))
            .filter(|face| face.0 < classes)
    };
    let (mut sums, mut counts) = (vec![vec![0.0; width]; classes], vec![0.0; classes]);
    for (class, state) in (0..pool.len()).flat_map(labelled) {
        sums[class].iter_mut().zip(state).for_each(|(sum, value)| *sum += value);
        counts[class] += 1.0;
    }
    let distance = |(class, state): (usize, &[f32])| {
        sums[class]
            .iter()
            .zip(state)
            .map(|(sum, value)| (sum / counts[class] - value).powi(2))
            .sum::<f32>()
            .sqrt()
    };
    let mut ranked: Vec<(f32, usize)> = (0..pool.len())
        .map(|part| (labelled(part).map(distance).sum::<f32>() / labelled(part).count() as f32, part))
        .collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));

    let holders = |class: usize| {
        ranked
            .iter()
            .map(|entry| entry.1)
            .filter(|&part| labelled(part).any(|face| face.0 == class))
            .collect::<Vec<_>>()
            .into_iter()
    };
    let (mut queues, mut is_chosen, mut total): (Vec<_>, _, _) =
        ((0..classes).map(holders).collect(), vec![false; pool.len()], 0);
    while total < faces && queues.iter().any(|queue| queue.len() > 0) {
        for queue in &mut queues {
            if let Some(part) = queue.find(|&part| !is_chosen[part]) {
                is_chosen[part] = true;
                total += pool[part].0.faces.len();
            }
        }
    }
    let mut sorted = [Vec::new(), Vec::new()];
    pool.into_iter()
        .zip(is_chosen)
        .for_each(|(example, is_chosen)| sorted[usize::from(!is_chosen)].push(example));
    sorted
}
