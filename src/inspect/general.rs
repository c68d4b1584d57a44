//! The general tolerances of ISO 2768-1.

use crate::rules::{Size, Type};

/// A tolerance class of ISO 2768-1, for sizes to which the rules give no limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GeneralTolerance {
    /// ISO 2768-f.
    Fine,
    /// ISO 2768-m.
    Medium,
    /// ISO 2768-c.
    Coarse,
    /// ISO 2768-v.
    VeryCoarse,
}

/// The greatest size of each range in mm, and the deviation of each class; 0 where it has none.
type Table = &'static [(f64, [f64; 4])];

const LENGTHS: Table = &[
    (3.0, [0.05, 0.1, 0.2, 0.0]),
    (6.0, [0.05, 0.1, 0.3, 0.5]),
    (30.0, [0.1, 0.2, 0.5, 1.0]),
    (120.0, [0.15, 0.3, 0.8, 1.5]),
    (400.0, [0.2, 0.5, 1.2, 2.5]),
    (1000.0, [0.3, 0.8, 2.0, 4.0]),
    (2000.0, [0.5, 1.2, 3.0, 6.0]),
    (4000.0, [0.0, 2.0, 4.0, 8.0]),
];
const BROKEN_EDGES: Table =
    &[(3.0, [0.2, 0.2, 0.4, 0.4]), (6.0, [0.5, 0.5, 1.0, 1.0]), (f64::MAX, [1.0, 1.0, 2.0, 2.0])];
/// In minutes of arc, by the length of the shorter side.
const ANGLES: Table = &[
    (10.0, [60.0, 60.0, 90.0, 180.0]),
    (50.0, [30.0, 30.0, 60.0, 120.0]),
    (120.0, [20.0, 20.0, 30.0, 60.0]),
    (400.0, [10.0, 10.0, 15.0, 30.0]),
    (f64::MAX, [5.0, 5.0, 10.0, 20.0]),
];
/// The standard leaves lesser lengths to the drawing.
const LEAST_LENGTH: f64 = 0.5;
/// So that rounding does not put 6 mm in the range above.
const ROUNDING: f64 = 5e-4;

impl GeneralTolerance {
    /// The standard's name for the class.
    pub(crate) fn name(self) -> &'static str {
        ["ISO 2768-f", "ISO 2768-m", "ISO 2768-c", "ISO 2768-v"][self as usize]
    }

    /// What is allowed either way, in mm or radians, where the standard says.
    pub(crate) fn deviation(self, size: &Size<'_>) -> Option<f64> {
        let look_up = |table: Table, length: f64| {
            let row = table.iter().find(|row| length <= row.0 + ROUNDING)?;
            Some(row.1[self as usize]).filter(|&deviation| deviation > 0.0)
        };
        match size.of {
            Type::ANGLE => look_up(ANGLES, size.leg?).map(|minutes| (minutes / 60.0).to_radians()),
            _ if size.nominal < LEAST_LENGTH - ROUNDING => None,
            _ => look_up(if size.broken_edge { BROKEN_EDGES } else { LENGTHS }, size.nominal),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::GeneralTolerance::{Coarse, Fine, Medium, VeryCoarse};
    use super::{Size, Type};

    fn length(nominal: f64) -> Size<'static> {
        Size {
            name: "",
            of: Type::LENGTH,
            nominal,
            deviations: None,
            faces: Vec::new(),
            broken_edge: false,
            leg: None,
        }
    }

    #[test]
    fn a_range_includes_its_upper_end() {
        assert_eq!(
            [0.5, 6.000_000_1, 6.01].map(|size| Medium.deviation(&length(size))),
            [Some(0.1), Some(0.1), Some(0.2)]
        );
        assert_eq!(Coarse.deviation(&Size { broken_edge: true, ..length(4.0) }), Some(1.0));
        let angle = Size { of: Type::ANGLE, leg: Some(20.0), ..length(1.0) };
        assert_eq!(Fine.deviation(&angle), Some(0.5f64.to_radians()));
    }

    #[test]
    fn nothing_is_made_up_where_the_standard_is_silent() {
        for (class, size) in [(Medium, 0.4), (VeryCoarse, 2.0), (Fine, 2500.0), (Coarse, 4001.0)] {
            assert_eq!(class.deviation(&length(size)), None);
        }
        assert_eq!(Medium.deviation(&Size { of: Type::ANGLE, ..length(1.0) }), None);
    }
}
