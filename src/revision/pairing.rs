//! Says which feature of the old revision is which of the new one.

use glam::{DAffine3, DVec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::snapshot::{Item, SAME_DIRECTION, SAME_PLACE};

/// An old feature is held against so many of the nearest new ones of its kind.
const NEAREST: usize = 6;
/// So many faces of a feature are looked for in the other.
const MOST_CARRIERS: usize = 64;
/// A change of size shifts a feature's position by no more than this many times as much.
const MOST_SHIFT: f64 = 1.5;

type SizeKey<'a> = (&'a str, Vec<i64>);

/// Features that have the same kind and sizes mostly have the same key. The offset keeps round sizes from
/// the steps between keys.
pub(super) fn size_key(item: &Item) -> SizeKey<'_> {
    let numbers = item.sizes().filter_map(|size| size.1.as_f64());
    (&item.kind, numbers.map(|number| (number * 50.0 + 0.3713).floor() as i64).collect())
}

/// An old feature and a new one, as they lie after the body's motion.
pub(super) struct Couple<'a> {
    pub old: &'a Item,
    pub new: &'a Item,
    pub motion: &'a DAffine3,
}

impl Couple<'_> {
    pub fn shift(&self) -> DVec3 {
        let olds = self.old.places().map(|old| self.motion.transform_point3(old));
        let shifts = olds.flat_map(|old| self.new.places().map(move |new| new - old));
        shifts.min_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default()
    }

    /// The share of the planes and axes of the one with fewer that the other has too.
    fn shared_carriers(&self) -> Option<f64> {
        let (old, new, back) = (&self.old.carriers, &self.new.carriers, self.motion.inverse());
        let (few, many, motion) =
            if old.len() <= new.len() { (old, new, self.motion) } else { (new, old, &back) };
        let few = &few[..few.len().min(MOST_CARRIERS)];
        let shared = few.iter().filter(|own| many.iter().any(|&other| own.is(motion, other))).count();
        (!few.is_empty()).then(|| shared as f64 / few.len() as f64)
    }

    /// A wall's position slides along the wall as its neighbours change, and a fillet's along its axis.
    fn true_shift(&self) -> f64 {
        let has = |names: &[&str]| names.iter().any(|&name| self.new.parameters.contains_key(name));
        match self.new.direction() {
            Some(across) if has(&["thickness"]) && !has(&["axis", "depth"]) => self.shift().dot(across).abs(),
            Some(along) if has(&["axis"]) && has(&["radius"]) && !has(&["depth", "height", "length"]) => {
                self.shift().reject_from(along).length()
            }
            _ => self.shift().length(),
        }
    }

    /// A position may slide when a neighbour cuts into the feature. It has not moved if its surfaces stay.
    pub fn has_moved(&self) -> bool {
        let directions = self.old.direction().zip(self.new.direction());
        let has_turned = directions
            .is_some_and(|(old, new)| (self.motion.matrix3 * old).cross(new).length() > SAME_DIRECTION);
        let seems_to = has_turned || self.true_shift() > SAME_PLACE;
        self.shared_carriers().map_or(seems_to, |share| share < 0.5 || seems_to && share < 1.0)
    }

    /// The lower, the surer that the two are one feature. `None` if they are not.
    fn rank(&self) -> Option<u8> {
        let (changes, distance) = (self.old.size_changes(self.new), self.shift().length());
        let largest = |item: &Item| {
            item.sizes()
                .filter(|size| !size.0.ends_with("angle"))
                .filter_map(|size| size.1.as_f64())
                .fold(0.0, f64::max)
        };
        let growth: f64 =
            changes.values().filter_map(|[old, new]| Some((old.as_f64()? - new.as_f64()?).abs())).sum();
        let reach = largest(self.old).max(largest(self.new));
        let overlaps = || {
            distance <= (MOST_SHIFT * growth).min(largest(self.old).min(largest(self.new))) + SAME_PLACE
                || distance <= reach && self.shared_carriers().is_some_and(|share| share > 0.5)
        };
        match (changes.is_empty(), distance <= SAME_PLACE) {
            (true, true) => Some(u8::from(self.has_moved())),
            (false, true) => Some(2),
            (true, false) if distance <= reach => Some(3),
            (false, false) if overlaps() => Some(3),
            (true, false) => Some(4),
            (false, false) => None,
        }
    }
}

/// For each old feature, the place of the new one that it is.
pub(super) fn pair(old: &[Item], new: &[Item], motion: &DAffine3) -> Vec<Option<usize>> {
    let mut pairing =
        Pairing { old, new, motion, partners: vec![None; old.len()], is_taken: vec![false; new.len()] };
    // What has not changed goes first, so that it does not crowd out the rest.
    pairing.take_nearest(|item| item.kind.as_str(), 0);
    pairing.take_nearest(|item| item.kind.as_str(), 3);
    while pairing.take_nearest(size_key, 4) {}
    pairing.partners
}

struct Pairing<'a> {
    old: &'a [Item],
    new: &'a [Item],
    motion: &'a DAffine3,
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    /// Pairs those that are left with others of their `group`, up to a rank. Returns whether it paired any.
    fn take_nearest<K: std::hash::Hash + Eq>(&mut self, group: impl Fn(&'a Item) -> K, worst: u8) -> bool {
        let mut groups: FxHashMap<K, Vec<_>> = FxHashMap::default();
        for (place, item) in self.new.iter().enumerate().filter(|(place, _)| !self.is_taken[*place]) {
            let entries = item.places().map(|own| GeomWithData::new(own.to_array(), place));
            groups.entry(group(item)).or_default().extend(entries);
        }
        let trees: FxHashMap<K, RTree<_>> =
            groups.into_iter().map(|(key, own)| (key, RTree::bulk_load(own))).collect();
        let mut candidates = Vec::new();
        for (own, old) in self.old.iter().enumerate().filter(|(own, _)| self.partners[*own].is_none()) {
            let Some(tree) = trees.get(&group(old)) else { continue };
            let near = old.places().flat_map(|own| {
                let near =
                    tree.nearest_neighbor_iter_with_distance_2(self.motion.transform_point3(own).to_array());
                near.take(NEAREST).take_while(|near| worst > 2 || near.1 <= SAME_PLACE.powi(2))
            });
            for (other, squared) in near {
                let rank = Couple { old, new: &self.new[other.data], motion: self.motion }.rank();
                candidates.extend(
                    rank.filter(|&rank| rank <= worst).map(|rank| (rank, squared.to_bits(), own, other.data)),
                );
            }
        }
        candidates.sort_unstable();
        for &(_, _, own, other) in &candidates {
            if self.partners[own].is_none() && !self.is_taken[other] {
                (self.partners[own], self.is_taken[other]) = (Some(other), true);
            }
        }
        !candidates.is_empty()
    }
}
