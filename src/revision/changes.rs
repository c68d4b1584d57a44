//! The list of what differs between two revisions.

use std::collections::BTreeMap;

use glam::{DAffine3, DQuat};
use serde::Serialize;
use serde_json::Value;

use super::motion;
use super::pairing::{Couple, pair};
use super::snapshot::{Inspected, Item, Revision, SAME_SIZE, Solid};
use super::tolerances::{limit_changes, pair_sizes};
use crate::math::rounded;

/// What differs between two revisions; see [`Revision`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The old revision's file.
    pub old: String,
    /// The new one's.
    pub new: String,
    /// The bodies that have been moved as a whole, which is no change.
    pub movements: Vec<Movement>,
    /// Body by body.
    pub changes: Vec<Change>,
    /// What could not be compared.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(crate) bodies: Vec<BodyPair>,
}

/// How a body has been moved within its file: it is turned about the origin, and then shifted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Movement {
    /// Its name in the new revision.
    pub body: String,
    /// In degrees.
    pub angle: f64,
    /// The direction about which it is turned.
    pub axis: [f64; 3],
    /// In mm.
    pub shift: [f64; 3],
}

/// One difference.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What has happened.
    pub change: ChangeKind,
    /// The feature's kind; or `tolerance`, `overall` for a body's size, or `body`.
    pub kind: String,
    /// Its name in the old revision, such as `RIB_3`, or `HOLE_1 diameter` for a tolerance.
    pub old: Option<String>,
    /// Likewise in the new one.
    pub new: Option<String>,
    /// The old and the new value of each size that differs. One that a revision lacks is null.
    pub sizes: BTreeMap<String, [Value; 2]>,
    /// How far a feature that has moved has gone, in mm along the new revision's axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift: Option<[f64; 3]>,
    /// The name of its body.
    pub body: String,
    /// For each revision, the place of its body, and of its feature if it has one.
    #[serde(skip)]
    pub(crate) sides: [Option<Side>; 2],
}

pub(crate) type Side = (usize, Option<usize>);

/// What has happened to a feature or a tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new revision has it.
    Added,
    /// Only the old one has it.
    Removed,
    /// It has other sizes, and perhaps another place.
    Resized,
    /// It has the same sizes in another place.
    Moved,
}

impl ChangeKind {
    /// As in the JSON.
    pub(crate) fn name(self) -> &'static str {
        ["added", "removed", "resized", "moved"][self as usize]
    }
}

/// One body in both revisions.
#[derive(Clone, Debug)]
pub(crate) struct BodyPair {
    pub old: usize,
    pub new: usize,
    /// From the old one's coordinates to the new one's.
    pub motion: DAffine3,
    /// For each old feature, the place of the new one that it is.
    pub partners: Vec<Option<usize>>,
}

impl BodyPair {
    pub fn has_moved(&self, old: &Item, new: &Item) -> bool {
        old.size_changes(new).is_empty() && Couple { old, new, motion: &self.motion }.has_moved()
    }
}

/// Solids are paired by name and size, then by either, and the last two with each other.
pub(crate) fn pair_bodies(old: &Revision, new: &Revision) -> Vec<BodyPair> {
    let solids = |revision: &Revision| {
        (0..revision.bodies.len()).filter(|&place| revision.bodies[place].solid).collect::<Vec<_>>()
    };
    let (mut olds, mut news, mut places) = (solids(old), solids(new), Vec::new());
    for (by_name, by_size) in [(true, true), (true, false), (false, true), (false, false)] {
        let are_last = olds.len() == 1 && news.len() == 1;
        olds.retain(|&own| {
            let fits = |other: &usize| {
                let (a, b) = (&old.bodies[own], &new.bodies[*other]);
                (by_name || by_size || are_last)
                    && (!by_name || a.name == b.name)
                    && (!by_size || overall_changes(a, b).is_empty())
            };
            news.iter().position(fits).map(|other| places.push((own, news.remove(other)))).is_none()
        });
    }
    places.sort_unstable_by_key(|place| place.1);
    let compare = |(own, other): (usize, usize)| {
        let (a, b) = (&old.bodies[own], &new.bodies[other]);
        let motion = motion::between(a, b);
        BodyPair { old: own, new: other, motion, partners: pair(&a.features, &b.features, &motion) }
    };
    places.into_iter().map(compare).collect()
}

fn overall_changes(old: &Solid, new: &Solid) -> BTreeMap<String, [Value; 2]> {
    let sizes =
        old.size.into_iter().flatten().zip(new.size.into_iter().flatten()).zip(["length", "width", "height"]);
    let changed = sizes.filter(|((old, new), _)| (old - new).abs() > SAME_SIZE);
    changed.map(|((old, new), name)| (name.into(), [old.into(), new.into()])).collect()
}

impl Diff {
    /// Compares two revisions.
    pub fn between(old: &Revision, new: &Revision) -> Self {
        let (movements, changes, notes, bodies) = Default::default();
        let mut diff =
            Self { old: old.file.clone(), new: new.file.clone(), movements, changes, notes, bodies };
        let pairs = pair_bodies(old, new);
        pairs.iter().for_each(|pair| diff.add_body(pair, [&old.bodies[pair.old], &new.bodies[pair.new]]));
        for (side, revision) in [old, new].into_iter().enumerate() {
            let is_alone = |place: usize| pairs.iter().all(|pair| [pair.old, pair.new][side] != place);
            for (place, body) in
                revision.bodies.iter().enumerate().filter(|(place, body)| body.solid && is_alone(*place))
            {
                let mut sides = [None, None];
                sides[side] = Some(((place, None), body.name.clone()));
                diff.changes.push(Change::of("body", &body.name, sides, BTreeMap::new()));
            }
        }
        Self { bodies: pairs, ..diff }
    }

    fn add_body(&mut self, pair: &BodyPair, [old, new]: [&Solid; 2]) {
        if pair.motion != DAffine3::IDENTITY {
            let (axis, angle) = DQuat::from_mat3(&pair.motion.matrix3).to_axis_angle();
            let (axis, angle) = if angle.to_degrees() > 180.0 {
                (-axis, 360.0 - angle.to_degrees())
            } else {
                (axis, angle.to_degrees())
            };
            let [axis, shift] =
                [axis, pair.motion.translation].map(|own| own.to_array().map(|c| rounded(c, 6)));
            self.movements.push(Movement { body: new.name.clone(), angle: rounded(angle, 4), axis, shift });
        }
        if old.rules != new.rules {
            let [old, new] = [old, new].map(|own| own.rules.join(", "));
            self.notes.push(format!("the old revision was read with {old} and the new one with {new}; give --rules to read both alike"));
        }
        if old.pmi.is_some() != new.pmi.is_some() {
            self.notes
                .push("only one revision has tolerances of its own (PMI), so those are not compared".into());
        }
        let mut is_kept = vec![false; new.features.len()];
        pair.partners.iter().flatten().for_each(|&place| is_kept[place] = true);
        let added = (0..new.features.len()).filter(|&place| !is_kept[place]).map(|place| [None, Some(place)]);
        let all = pair.partners.iter().enumerate().map(|(own, &other)| [Some(own), other]).chain(added);
        let mut body = BodyChanges { pair, solids: [old, new], changes: Vec::new() };
        all.for_each(|places| body.add_feature(places));
        body.add_overall();
        body.changes.sort_by_key(|change| (change.kind == "tolerance", change.change));
        self.changes.append(&mut body.changes);
    }
}

impl Change {
    /// Each side comes with its name. With both, it is taken as resized.
    fn of(
        kind: &str,
        body: &str,
        sides: [Option<(Side, String)>; 2],
        sizes: BTreeMap<String, [Value; 2]>,
    ) -> Self {
        let change = match sides {
            [None, _] => ChangeKind::Added,
            [_, None] => ChangeKind::Removed,
            _ => ChangeKind::Resized,
        };
        let places = sides.each_ref().map(|side| side.as_ref().map(|side| side.0));
        let [old, new] = sides.map(|side| side.map(|side| side.1));
        Self { change, kind: kind.into(), old, new, sizes, shift: None, body: body.into(), sides: places }
    }
}

struct BodyChanges<'a> {
    pair: &'a BodyPair,
    solids: [&'a Solid; 2],
    changes: Vec<Change>,
}

impl BodyChanges<'_> {
    fn sides(&self, features: [Option<usize>; 2], names: [Option<String>; 2]) -> [Option<(Side, String)>; 2] {
        let [old, new] = names;
        [
            old.map(|name| ((self.pair.old, features[0]), name)),
            new.map(|name| ((self.pair.new, features[1]), name)),
        ]
    }

    fn add_feature(&mut self, places: [Option<usize>; 2]) {
        let items = [0, 1].map(|side| places[side].map(|place| &self.solids[side].features[place]));
        // What only the network sees has no sizes, and comes and goes with the least change.
        let Some(any) = items[0].or(items[1]).filter(|item| item.kind != "unmatched") else { return };
        let sides = self.sides(places, items.map(|item| item.map(|item| item.name.clone())));
        let mut change = Change::of(&any.kind, &self.solids[1].name, sides, BTreeMap::new());
        let [Some(old), Some(new)] = items else {
            let values = |value: &Value| items.map(|item| item.map_or(Value::Null, |_| value.clone()));
            change.sizes = any.sizes().map(|(name, value)| (name.clone(), values(value))).collect();
            return self.changes.push(change);
        };
        change.sizes = old.size_changes(new);
        if self.pair.has_moved(old, new) {
            let shift = Couple { old, new, motion: &self.pair.motion }.shift();
            (change.change, change.shift) =
                (ChangeKind::Moved, Some(shift.to_array().map(|c| rounded(c, 4))));
        }
        if change.shift.is_some() || !change.sizes.is_empty() {
            self.changes.push(change);
        }
        self.add_tolerances(places, [&old.name, &new.name], [&old.characteristics, &new.characteristics]);
    }

    fn add_overall(&mut self) {
        let [old, new] = self.solids;
        let sizes = overall_changes(old, new);
        if !sizes.is_empty() {
            let sides = self.sides([None; 2], ["OVERALL"; 2].map(|name| Some(name.into())));
            self.changes.push(Change::of("overall", &new.name, sides, sizes));
        }
        self.add_tolerances([None; 2], ["OVERALL"; 2], [&old.characteristics, &new.characteristics]);
    }

    /// Only the file's own count: any others follow from the sizes and the options.
    fn add_tolerances(
        &mut self,
        features: [Option<usize>; 2],
        names: [&str; 2],
        [old, new]: [&[Inspected]; 2],
    ) {
        if self.solids.iter().any(|solid| solid.pmi.is_none()) {
            return;
        }
        for pair in pair_sizes((self.solids[0], old), (self.solids[1], new)) {
            let pair = pair.map(|own| own.filter(|own| own.is_from_file()));
            let sizes = limit_changes(pair[0], pair[1]);
            if !sizes.is_empty() {
                let names =
                    [0, 1].map(|side| pair[side].map(|own| format!("{} {}", names[side], own.size.name)));
                self.changes.push(Change::of(
                    "tolerance",
                    &self.solids[1].name,
                    self.sides(features, names),
                    sizes,
                ));
            }
        }
    }
}
