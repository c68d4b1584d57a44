//! Ends a piece of work from deep inside, once its time is up.
//!
//! [`within`] sets the deadline of this thread, and long loops call [`check`]. That unwinds, as a panic
//! does but silently, so that no geometric function has to return an error for it.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The clock is read at one call in this many.
const CALLS_PER_READING: u32 = 64;

thread_local! {
    static DEADLINE: Cell<Option<(Instant, u32)>> = const { Cell::new(None) };
}

struct TimeIsUp;

/// Why some work has no result.
pub(crate) enum Abandoned {
    OutOfTime,
    Panicked,
}

/// When some work must end, for handing on to another thread.
#[derive(Clone, Copy)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Self = Self(None);

    pub fn current() -> Self {
        Self(DEADLINE.get().map(|set| set.0))
    }

    /// A thread that helps with another file gets its own deadline back, however that work ends.
    pub fn over<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<(Instant, u32)>);
        impl Drop for Restore {
            fn drop(&mut self) {
                DEADLINE.set(self.0);
            }
        }
        let _restore = Restore(DEADLINE.replace(self.0.map(|end| (end, 0))));
        work()
    }
}

pub(crate) fn within<T>(limit: Option<Duration>, work: impl FnOnce() -> T) -> Result<T, Abandoned> {
    let deadline = Deadline(limit.and_then(|limit| Instant::now().checked_add(limit)));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| deadline.over(work)));
    outcome.map_err(|cause| if cause.is::<TimeIsUp>() { Abandoned::OutOfTime } else { Abandoned::Panicked })
}

/// To be called from any loop whose length the input decides.
#[inline]
pub(crate) fn check() {
    if let Some((end, calls)) = DEADLINE.get() {
        count(end, calls);
    }
}

#[inline(never)]
fn count(end: Instant, calls: u32) {
    DEADLINE.set(Some((end, (calls + 1) % CALLS_PER_READING)));
    if calls == 0 && Instant::now() >= end {
        std::panic::resume_unwind(Box::new(TimeIsUp));
    }
}
