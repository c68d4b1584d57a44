//! Shares the work on one part among the threads of rayon's pool that are idle.

use rayon::prelude::*;

use super::deadline::Deadline;

/// Fewer items than this are not worth waking a thread for.
const LEAST_BATCH: usize = 32;

pub(crate) fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    if items.len() < 2 * LEAST_BATCH || rayon::current_num_threads() == 1 {
        return items.into_iter().map(work).collect();
    }
    let deadline = Deadline::current();
    items
        .into_par_iter()
        .with_min_len(LEAST_BATCH)
        .with_max_len(4 * LEAST_BATCH)
        .map(|item| deadline.over(|| work(item)))
        .collect()
}

/// Does `own` on this thread, and `other` on an idle one, or else afterwards.
pub(crate) fn beside<T>(own: impl FnOnce() -> T, other: impl FnOnce() + Send) -> T {
    let deadline = Deadline::current();
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| deadline.over(other));
        own()
    })
}
