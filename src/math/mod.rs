//! Small geometric and numeric tools that know nothing of STEP or solids.

mod bounds;
mod box_tree;
pub(crate) mod deadline;
mod frame;
mod linear;
mod numeric;
pub(crate) mod parallel;
pub(crate) mod planar;
mod typed_length;
mod units;

pub(crate) use bounds::{Aabb, Interval};
pub(crate) use box_tree::BoxTree;
pub(crate) use frame::{Axis, Frame, angle_between, canonical_direction};
pub(crate) use linear::{least_eigenvector, outer_product};
pub(crate) use numeric::{GAUSS, integrate, polynomial_roots, widest_gap};
pub(crate) use typed_length::length_with_unit;
pub use typed_length::parse_length;
pub use units::LengthUnit;
pub(crate) use units::{counted, format_number, rounded};

/// Declares a typed index into a flat array.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;
