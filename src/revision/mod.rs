//! Compares two revisions of a part, feature by feature.
//!
//! First `motion` finds whether the part as a whole has been moved. Then `pairing` says which feature of
//! the old revision is which of the new one, and `changes` how each pair differs. Only geometry counts, so
//! entity numbers, units and split faces make no difference.

mod changes;
mod motion;
mod pairing;
mod snapshot;
mod tolerances;

pub(crate) use changes::{BodyPair, pair_bodies};
pub use changes::{Change, ChangeKind, Diff, Movement};
pub(crate) use snapshot::{Carrier, Inspected, Item, LastNumbers, Outline, Solid};
pub use snapshot::{Revision, RevisionError};
pub(crate) use tolerances::{limit_changes, pair_sizes};
