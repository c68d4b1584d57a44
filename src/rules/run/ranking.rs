//! Puts the matches of a round in order, the best first.

use super::matching::Match;

/// Evidence is equal within this share of its size.
pub(super) const SAME_SHARE: f64 = 1e-5;
/// Less than this is the rounding noise round zero, of which no share can be taken.
const NOISE: f64 = 1e-9;

/// The values of a match's `prefer`, by their columns in its round.
#[derive(Clone, Default)]
pub(crate) struct Merit(smallvec::SmallVec<[f64; 2]>);

impl Merit {
    pub fn get(&self, column: usize) -> f64 {
        self.0.get(column).copied().unwrap_or(0.0)
    }

    pub fn set(&mut self, column: usize, value: f64) {
        self.0.resize(self.0.len().max(column + 1), 0.0);
        self.0[column] = value;
    }

    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        (0..self.0.len().max(other.0.len())).find(|&column| !are_equal(self.get(column), other.get(column)))
    }
}

fn are_equal(a: f64, b: f64) -> bool {
    (a - b).abs() < NOISE.max(SAME_SHARE * a.abs().max(b.abs()))
}

/// The matches in tiers of equal evidence. Within a tier they keep their order.
pub(super) fn tiers(mut matches: Vec<Match<'_>>) -> Vec<Vec<Match<'_>>> {
    if matches.iter().all(|each| each.rule.rivalry.is_plain()) {
        // One number may have several packed into it, so only its rounding noise is ignored.
        let rounded = |each: &Match<'_>| each.merit.get(0) as f32;
        matches.sort_by(|a, b| rounded(b).total_cmp(&rounded(a)));
        return vec![matches];
    }
    let columns = matches.iter().map(|each| each.merit.0.len()).max().unwrap_or(0);
    let mut tiers = vec![Vec::from_iter(0..matches.len())];
    for column in 0..columns {
        let value = |place: usize| matches[place].merit.get(column);
        tiers = tiers.into_iter().flat_map(|tier| split(tier, value)).collect();
    }
    let mut matches: Vec<_> = matches.into_iter().map(Some).collect();
    let mut take = |mut tier: Vec<usize>| {
        tier.sort_unstable();
        tier.into_iter().filter_map(|place| matches[place].take()).collect()
    };
    tiers.into_iter().map(&mut take).collect()
}

/// Being nearly equal is no order to sort by. So the values are sorted as they are, and cut at each gap.
fn split(mut tier: Vec<usize>, value: impl Fn(usize) -> f64) -> Vec<Vec<usize>> {
    tier.sort_by(|&a, &b| value(b).total_cmp(&value(a)));
    tier.chunk_by(|&a, &b| are_equal(value(a), value(b))).map(<[usize]>::to_vec).collect()
}
