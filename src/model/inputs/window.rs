//! What a transformer knows of two patches: the hops and arcs between them, and BrepMFR's
//! histograms of distances (D2) and angles (A3) between their points.

use glam::DVec3;
use half::f16;

use super::{Row, Scene};
use crate::graph::PatchId;

/// A patch attends to this many, the fewest hops away first, so memory grows only with their number.
const WINDOW: usize = 32;
const BINS: usize = 6;
const POINTS: usize = 5;
const MOST_HOPS: usize = 3;
pub(crate) const SIGHTING_WIDTH: usize = 1 + MOST_HOPS + 2 * BINS;
pub(crate) const NO_ARC: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    pub rows: Vec<f16>,
    /// The node that looks, in order; the one that it sees; and the arcs on the way, each as twice
    /// its pair's place plus its side.
    pub sightings: Vec<[u32; 2 + MOST_HOPS]>,
}

/// Points that each stand for as much of the area.
fn points(scene: &Scene<'_>, id: PatchId) -> [DVec3; POINTS] {
    let samples: Vec<_> = scene.graph.faces_of(id).flat_map(|face| face.sample(3)).collect();
    let area: f64 = samples.iter().map(|sample| sample.weight).sum();
    std::array::from_fn(|place| {
        let mut left = area * (place as f64 + 0.47) / POINTS as f64;
        let found = samples.iter().find(|sample| {
            left -= sample.weight;
            left <= 0.0
        });
        found.map_or(scene.graph.patch(id).centroid, |sample| sample.point)
    })
}

/// Of values from 0 to 1, each shared between its two nearest bins.
fn histogram(values: impl Iterator<Item = f64>) -> [f64; BINS] {
    let mut bins = [0.0; BINS];
    for place in
        values.filter(|value| value.is_finite()).map(|value| value.clamp(0.0, 0.999) * (BINS - 1) as f64)
    {
        bins[place as usize] += 1.0 - place.fract();
        bins[place as usize + 1] += place.fract();
    }
    bins.map(|count| 3.0 * count / (POINTS * POINTS) as f64)
}

impl Window {
    pub(super) fn of(scene: &Scene<'_>, pairs: &[[u32; 2]]) -> Self {
        let points: Vec<_> = scene.graph.patch_ids().map(|id| points(scene, id)).collect();
        let centroid = |node: u32| scene.graph.patch(PatchId::new(node as usize)).centroid;
        let apart = |a: u32, b: u32| (centroid(a).distance(centroid(b)) / scene.size * 1e5) as u64;
        let mut beside = vec![Vec::new(); points.len()];
        for (place, pair) in (0u32..).zip(pairs) {
            (0..2)
                .for_each(|side| beside[pair[side] as usize].push((pair[1 - side], 2 * place + side as u32)));
        }
        for (node, others) in (0..).zip(&mut beside) {
            others.sort_by_key(|other| apart(node, other.0));
            others.truncate(WINDOW);
        }
        let mut window = Self::default();
        for node in 0..points.len() as u32 {
            let (mut seen, mut done) = (vec![[node, node, NO_ARC, NO_ARC, NO_ARC]], 0);
            for hop in 0..MOST_HOPS {
                let mut next: Vec<[u32; 2 + MOST_HOPS]> = Vec::new();
                for from in seen[done..].iter().filter(|_| seen.len() < WINDOW) {
                    for &(other, arc) in &beside[from[1] as usize] {
                        if seen.iter().chain(&next).all(|known| known[1] != other) {
                            let mut sighting = *from;
                            (sighting[1], sighting[2 + hop]) = (other, arc);
                            next.push(sighting);
                        }
                    }
                }
                next.sort_by_key(|sighting| apart(node, sighting[1]));
                done = seen.len();
                seen.extend(next.into_iter().take(WINDOW - done));
            }
            for sighting in seen {
                let (own, other) = (&points[node as usize], &points[sighting[1] as usize]);
                let all = || {
                    own.iter()
                        .flat_map(|p| (0..POINTS).map(move |i| (other[i] - p, other[(i + 2) % POINTS] - p)))
                };
                let (mut row, hops) = (
                    Row::<SIGHTING_WIDTH>::new(),
                    sighting[2..].iter().filter(|&&arc| arc != NO_ARC).count(),
                );
                row.flags([0, 1, 2, 3].map(|count| hops == count));
                row.numbers(histogram(all().map(|(offset, _)| offset.length() / scene.size / 1.5)));
                row.numbers(histogram(all().map(|(a, b)| a.normalize().distance(b.normalize()) / 2.0)));
                row.append_to(&mut window.rows);
                window.sightings.push(sighting);
            }
        }
        window
    }

    pub(super) fn append(&mut self, other: &Self, first_node: u32, first_arc: u32) {
        self.rows.extend(&other.rows);
        let moved = |sighting: &[u32; 2 + MOST_HOPS]| {
            std::array::from_fn(|i| sighting[i].saturating_add(if i < 2 { first_node } else { first_arc }))
        };
        self.sightings.extend(other.sightings.iter().map(moved));
    }
}
