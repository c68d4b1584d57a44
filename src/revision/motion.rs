//! Finds how a body has been moved between two revisions.
//!
//! Guesses come from laying its box on the new one in each way, and from three features that have the same
//! sizes and distances in both. The guess wins that puts most flat ends and features on their like.

use glam::{DAffine3, DMat3, DVec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::pairing::size_key;
use super::snapshot::{Carrier, Item, Outline, SAME_PLACE, Solid};
use crate::math::{Axis, Frame};

/// What one flat end in its place is worth, where all features in theirs are worth 1. So a block whose
/// holes have all shifted has not moved, and one that has grown at both ends has not either.
const END_WORTH: f64 = 0.6;
/// What it is worth not to have moved, which settles it for a symmetric part.
const REST_WORTH: f64 = 0.5;
/// So many features judge a guess, and so many of the rarest give guesses, each tried on so many like it.
const JUDGES: usize = 200;
const ANCHORS: usize = 8;
const MOST_ALIKE: usize = 16;

pub(super) fn between(old: &Solid, new: &Solid) -> DAffine3 {
    let places =
        new.features.iter().flat_map(|own| own.places().map(move |at| GeomWithData::new(at.to_array(), own)));
    let places = RTree::bulk_load(places.collect());
    let judges: Vec<(DVec3, &Item)> = (landmarks(old).step_by(old.features.len() / JUDGES + 1))
        .filter_map(|own| Some((own.position()?, own)))
        .collect();
    let [old_ends, new_ends] = [old, new].map(|solid| solid.outline.map(flat_ends).unwrap_or_default());
    let worth = |motion: &DAffine3| {
        let fit_of = |&(position, own): &(DVec3, &Item)| {
            let near = places
                .locate_within_distance(motion.transform_point3(position).to_array(), SAME_PLACE.powi(2));
            let alike = near.filter(|other| other.data.kind == own.kind);
            alike
                .map(|other| if size_key(own) == size_key(other.data) { 1.0 } else { 0.7 })
                .fold(0.0, f64::max)
        };
        let ends = old_ends.iter().filter(|own| new_ends.iter().any(|&other| own.is(motion, other))).count();
        END_WORTH * ends as f64 + judges.iter().map(fit_of).sum::<f64>() / judges.len().max(1) as f64
    };
    let at_rest = worth(&DAffine3::IDENTITY);
    // Where nothing lies as before, staying put explains nothing.
    let mut best = (at_rest + if at_rest > 0.0 { REST_WORTH } else { 0.0 }, DAffine3::IDENTITY);
    let by_box = old.outline.zip(new.outline).map(|(old, new)| box_guesses(&old, &new)).unwrap_or_default();
    for guess in by_box.into_iter().chain(feature_guesses(old, new)) {
        let own = worth(&guess);
        if own > best.0 + 1e-9 {
            best = (own, guess);
        }
    }
    best.1
}

/// A pattern only repeats its members, and its position is at either end of them.
fn landmarks(solid: &Solid) -> impl Iterator<Item = &Item> {
    solid.features.iter().filter(|own| !own.parameters.contains_key("count"))
}

fn flat_ends(outline: Outline) -> Vec<Carrier> {
    let ways = (0..3)
        .filter(|&i| outline.is_flat[i])
        .flat_map(|i| [1.0, -1.0].map(|sign| (i, outline.directions[i] * sign)));
    ways.map(|(i, direction)| {
        Carrier::Plane(Axis { origin: outline.centre + direction * outline.lengths[i] / 2.0, direction })
    })
    .collect()
}

/// Each turn of the box that keeps two of its lengths. Along the third, either end or the middle may have stayed.
fn box_guesses(old: &Outline, new: &Outline) -> Vec<DAffine3> {
    let from = DMat3::from_cols(old.directions[0], old.directions[1], old.directions[2]);
    let mut guesses = Vec::new();
    for order in [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]] {
        let growths = [0, 1, 2].map(|i| new.lengths[order[i]] - old.lengths[i]);
        let grown: Vec<usize> = (0..3).filter(|&i| growths[i].abs() > SAME_PLACE).collect();
        for signs in (0..8).filter(|_| grown.len() <= 1) {
            let [x, y, z] =
                [0, 1, 2].map(|i| new.directions[order[i]] * if signs >> i & 1 == 0 { 1.0 } else { -1.0 });
            let turn = DMat3::from_cols(x, y, z) * from.transpose();
            let shift = grown.first().map_or(DVec3::ZERO, |&i| [x, y, z][i] * growths[i] / 2.0);
            let shifts = if grown.is_empty() { &[shift][..] } else { &[shift, -shift, DVec3::ZERO] };
            let place =
                |shift: &DVec3| DAffine3::from_mat3_translation(turn, new.centre + shift - turn * old.centre);
            guesses.extend(shifts.iter().filter(|_| turn.determinant() > 0.0).map(place));
        }
    }
    // Of turns that do equally well, the least is the likeliest.
    guesses.sort_by(|a, b| b.matrix3.diagonal().element_sum().total_cmp(&a.matrix3.diagonal().element_sum()));
    guesses
}

fn feature_guesses(old: &Solid, new: &Solid) -> Vec<DAffine3> {
    let mut alike: FxHashMap<_, Vec<DVec3>> = FxHashMap::default();
    new.features.iter().for_each(|own| alike.entry(size_key(own)).or_default().extend(own.places()));
    let mut anchors: Vec<(DVec3, &[DVec3])> =
        landmarks(old).filter_map(|own| Some((own.position()?, &alike.get(&size_key(own))?[..]))).collect();
    anchors.sort_by_key(|anchor| anchor.1.len());
    let mut guesses = Vec::new();
    for (place, &(a, like_a)) in anchors.iter().enumerate().take(ANCHORS) {
        // The two that make the largest triangle with it give the surest turn.
        let others = || anchors.iter().skip(place + 1).take(4 * ANCHORS).copied();
        let Some((b, like_b)) = others().max_by(|p, q| p.0.distance(a).total_cmp(&q.0.distance(a))) else {
            break;
        };
        let spread = |point: DVec3| (b - a).cross(point - a).length();
        let Some((c, like_c)) = others().max_by(|p, q| spread(p.0).total_cmp(&spread(q.0))) else { break };
        let keeps = |old: [DVec3; 2], new: [DVec3; 2]| {
            (old[0].distance(old[1]) - new[0].distance(new[1])).abs() <= SAME_PLACE
        };
        for &p in like_a.iter().take(MOST_ALIKE) {
            for &q in like_b.iter().filter(|&&q| keeps([a, b], [p, q])).take(MOST_ALIKE) {
                let thirds =
                    like_c.iter().filter(|&&r| keeps([a, c], [p, r]) && keeps([b, c], [q, r])).take(2);
                guesses.extend(
                    thirds.filter_map(|&r| Some(frame_of([p, q, r])? * frame_of([a, b, c])?.inverse())),
                );
            }
        }
    }
    guesses
}

/// Points in a line leave the turn about it free.
fn frame_of([a, b, c]: [DVec3; 3]) -> Option<DAffine3> {
    let along = Some(b - a).filter(|along| along.length() > SAME_PLACE)?.normalize();
    let across = Some((c - a).reject_from(along)).filter(|across| across.length() > SAME_PLACE);
    Some(across.map_or(Frame::about(a, along), |across| Frame::new(a, along, across)).affine())
}
