//! Ends a piece of work from deep inside, once its time is up.
//!
//! It unwinds, as a panic does but silently, so that no geometric function has to return an error for it.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The clock is read at one call in this many.
const CALLS: u32 = 64;

thread_local! {
    static DEADLINE: Cell<Option<(Instant, u32)>> = const { Cell::new(None) };
}

struct TimeIsUp;

/// Why some work has no result.
pub(crate) enum Abandoned {
    OutOfTime,
    Panicked,
}

pub(crate) fn within<T>(limit: Option<Duration>, work: impl FnOnce() -> T) -> Result<T, Abandoned> {
    DEADLINE.set(limit.and_then(|limit| Instant::now().checked_add(limit)).map(|end| (end, 0)));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    DEADLINE.set(None);
    outcome.map_err(|cause| if cause.is::<TimeIsUp>() { Abandoned::OutOfTime } else { Abandoned::Panicked })
}

/// To be called from any loop whose length the input decides.
pub(crate) fn check() {
    if let Some((end, calls)) = DEADLINE.get() {
        DEADLINE.set(Some((end, (calls + 1) % CALLS)));
        if calls == 0 && Instant::now() >= end {
            std::panic::resume_unwind(Box::new(TimeIsUp));
        }
    }
}
