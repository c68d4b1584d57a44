//! Like features gathered into rows, as the short table and the page's list both show them.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::math::LengthUnit;
use crate::recognize::Feature;

/// Features of one kind that differ only in minor sizes.
pub(super) struct Row<'a> {
    pub kind: &'a str,
    /// With the range of each size in which they differ.
    pub summary: String,
    /// Their places among the features that were gathered.
    pub members: Vec<usize>,
}

/// The places of the features, with the kinds that the rules put first at the start.
pub(super) fn in_table_order(features: &[&Feature]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..features.len()).collect();
    places.sort_by_key(|&place| features[place].place_in_table.unwrap_or(usize::MAX));
    places
}

/// The rows, by kind and then by size. Features for which `apart` differs never share one.
pub(super) fn gather<'a, K: Eq + Hash>(
    features: &[&'a Feature],
    unit: LengthUnit,
    apart: impl Fn(&'a Feature) -> K,
) -> Vec<Row<'a>> {
    let mut rank_of_kind: FxHashMap<&str, usize> = FxHashMap::default();
    let mut groups: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for place in in_table_order(features) {
        let feature = features[place];
        let next_rank = rank_of_kind.len();
        rank_of_kind.entry(&feature.kind).or_insert(next_rank);
        groups.entry((&feature.kind, feature.words.likeness(unit), apart(feature))).or_default().push(place);
    }
    let row = |members: Vec<usize>| {
        let first = features[members[0]];
        let mut words = first.words.clone();
        members.iter().for_each(|&member| words.widen(&features[member].words));
        Row { kind: &first.kind, summary: words.text(unit), members }
    };
    let mut rows: Vec<Row<'a>> = groups.into_values().map(row).collect();
    rows.sort_by_cached_key(|row| {
        (rank_of_kind[row.kind], numbers_in(&row.summary), row.summary.clone(), row.members[0])
    });
    rows
}

/// As whole numbers, so that 9.50 sorts before 10.00.
fn numbers_in(summary: &str) -> Vec<u64> {
    let words = summary.split(|c: char| !c.is_ascii_digit() && c != '.');
    words.filter_map(|word| word.parse::<f64>().ok()).map(|number| (number * 1e4).round() as u64).collect()
}
