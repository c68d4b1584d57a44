//! Numbers as they are written for people.

/// The unit in which lengths are written. JSON is always in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthUnit {
    /// Shown to the micrometre.
    #[default]
    Millimetre,
    /// Shown to a ten-thousandth.
    Inch,
}

impl LengthUnit {
    pub(crate) fn millimetres(self) -> f64 {
        if self == Self::Inch { 25.4 } else { 1.0 }
    }

    pub(crate) fn name(self) -> &'static str {
        if self == Self::Inch { "inch" } else { "mm" }
    }

    /// A length in mm as a number of this unit, without the unit's name.
    pub(crate) fn format(self, length: f64) -> String {
        let (least, most) = if self == Self::Inch { (3, 4) } else { (2, 3) };
        with_places(length / self.millimetres(), least, most)
    }

    /// Likewise for programs, with all the digits that mean something.
    pub(crate) fn exact(self, length: f64) -> f64 {
        rounded(length / self.millimetres(), if self == Self::Inch { 7 } else { 6 })
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A count, ratio or angle, to a thousandth.
pub(crate) fn format_number(number: f64) -> String {
    with_places(number, 0, 3)
}

/// Drops the digits that are only rounding noise.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

fn with_places(number: f64, least: usize, most: usize) -> String {
    // Sixteenths of an inch end in an exact 5, which rounding noise must not tip either way.
    let nudge = (0.01 * 0.1f64.powi(most as i32)).copysign(number);
    let text = format!("{:.most$}", rounded(number + nudge, most as i32));
    let shortest = text.trim_end_matches('0').len().max(text.len().saturating_sub(most - least));
    text[..shortest].trim_end_matches('.').into()
}

#[cfg(test)]
mod tests {
    use super::{LengthUnit, format_number};

    #[test]
    fn sizes_show_what_matters() {
        assert_eq!(LengthUnit::Millimetre.format(2.5), "2.50");
        assert_eq!(LengthUnit::Millimetre.format(1.587_499_999), "1.588");
        assert_eq!(LengthUnit::Millimetre.format(-1e-9), "0.00");
        assert_eq!(LengthUnit::Inch.format(1.587_499_999), "0.0625");
        assert_eq!(LengthUnit::Inch.format(12.7), "0.500");
        assert_eq!(format_number(90.000_000_1), "90");
    }
}
