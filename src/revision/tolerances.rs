//! Pairs the characteristics of one feature in two revisions, and compares their limits.

use std::collections::BTreeMap;

use serde_json::Value;

use super::snapshot::{Inspected, SAME_SIZE, Solid};

/// Limits that differ by no more than this are the same. Those of a fit go to a tenth of a micrometre.
const SAME_LIMIT: f64 = 5e-5;
/// What a frame says besides its value.
const FRAME: [&str; 8] =
    ["datums", "datum_modifiers", "modifiers", "zone", "projected", "per_unit", "displacement", "maximum"];

/// A characteristic, with the file's own item if it comes from one.
#[derive(Clone, Copy)]
pub(crate) struct Stated<'a> {
    pub size: &'a Inspected,
    item: Option<&'a Value>,
}

impl<'a> Stated<'a> {
    fn of(solid: &'a Solid, size: &'a Inspected) -> Self {
        let lists = ["dimensions", "tolerances"]
            .into_iter()
            .filter_map(|list| solid.pmi.as_ref()?.get(list)?.as_array());
        let item = size.pmi.and_then(|id| lists.flatten().find(|item| item["id"] == id));
        Self { size, item }
    }

    pub fn is_from_file(self) -> bool {
        self.size.limits_from.as_deref() == Some("file")
    }

    /// From the file's own nominal, as limits that move with a size have not changed.
    fn deviations(self) -> [Option<f64>; 2] {
        let nominal = self.item.and_then(|item| item["nominal"].as_f64()).unwrap_or(self.size.nominal);
        [self.size.lower, self.size.upper].map(|limit| limit.map(|limit| limit - nominal))
    }

    pub fn has_nominal_of(self, other: Self) -> bool {
        (self.size.nominal - other.size.nominal).abs() <= SAME_SIZE
    }
}

/// How the limits and the frame differ. One side is absent for a characteristic that only the other has.
pub(crate) fn limit_changes(
    old: Option<Stated<'_>>,
    new: Option<Stated<'_>>,
) -> BTreeMap<String, [Value; 2]> {
    let (both, mut changes) = ([old, new], BTreeMap::new());
    for (end, name) in ["lower", "upper"].into_iter().enumerate() {
        let limits = both.map(|own| own.and_then(|own| [own.size.lower, own.size.upper][end]));
        let agree = |values: [Option<f64>; 2]| match values {
            [Some(a), Some(b)] => (a - b).abs() <= SAME_LIMIT,
            [a, b] => a == b,
        };
        if !agree(limits) && !agree(both.map(|own| own?.deviations()[end])) {
            changes.insert(name.into(), limits.map(Value::from));
        }
    }
    for name in FRAME {
        let is_blank = |value: &Value| {
            value
                .as_array()
                .is_some_and(|list| list.iter().all(|own| own.as_array().is_some_and(Vec::is_empty)))
        };
        let values = both.map(|own| {
            own.and_then(|own| own.item?.get(name))
                .filter(|value| !is_blank(value))
                .cloned()
                .unwrap_or_default()
        });
        changes.extend((values[0] != values[1]).then(|| (name.into(), values)));
    }
    changes
}

/// Each new characteristic in its order, with the old one that it is; and then the old ones that are gone.
pub(crate) fn pair_sizes<'a>(
    (old_solid, old): (&'a Solid, &'a [Inspected]),
    (new_solid, new): (&'a Solid, &'a [Inspected]),
) -> Vec<[Option<Stated<'a>>; 2]> {
    let mut left: Vec<Stated<'a>> = old.iter().map(|size| Stated::of(old_solid, size)).collect();
    let mut pairs: Vec<_> = new.iter().map(|size| [None, Some(Stated::of(new_solid, size))]).collect();
    // A feature may have several of one name, so the most alike are paired first.
    for (needs_nominal, needs_limits) in [(true, true), (true, false), (false, false)] {
        for [partner, own] in pairs.iter_mut().filter(|pair| pair[0].is_none()) {
            let fits = |other: &Stated<'_>| {
                own.is_some_and(|own| {
                    own.size.name == other.size.name && (!needs_nominal || own.has_nominal_of(*other))
                }) && (!needs_limits || limit_changes(Some(*other), *own).is_empty())
            };
            *partner = left.iter().position(fits).map(|place| left.remove(place));
        }
    }
    pairs.into_iter().chain(left.into_iter().map(|gone| [Some(gone), None])).collect()
}
