//! A characteristic as a drawing would write it.

use std::fmt;

use serde::Serialize;

use super::words;
use crate::inspect::{Characteristic, Unit};
use crate::math::LengthUnit;
use crate::recognize::Body;
use crate::step::{Dimension, Purpose, Tolerance, Zone, printable};

/// The modifiers that have a symbol. Others are written out after the frame.
const SYMBOLS: [(&str, &str); 8] = [
    ("maximum_material_requirement", "Ⓜ\u{fe0e}"),
    ("least_material_requirement", "Ⓛ"),
    ("reciprocity_requirement", "Ⓡ"),
    ("free_state", "Ⓕ"),
    ("tangent_plane", "Ⓣ"),
    ("statistical_tolerance", "⟨ST⟩"),
    ("common_zone", "CZ"),
    ("translation", "▷"),
];

/// It prints with bars for the walls of a frame.
#[derive(Serialize)]
pub(super) struct Requirement {
    /// The compartments of a feature control frame. A basic dimension has one, and any other size none.
    pub frame: Vec<String>,
    /// A size with its limits, or the notes beside a frame.
    pub text: String,
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frame =
            if self.frame.is_empty() { String::new() } else { format!("[{}]", self.frame.join(" | ")) };
        f.write_str(format!("{frame} {}", self.text).trim())
    }
}

impl Requirement {
    pub fn of(body: &Body, size: &Characteristic, unit: LengthUnit) -> Self {
        match body.tolerance_of(size).or(size.as_profile().as_ref()) {
            Some(tolerance) => Self::of_tolerance(tolerance, unit),
            None => Self::of_size(size, body.dimension_of(size), unit),
        }
    }

    /// The file's own nominal stands, even if the geometry has more digits.
    fn of_size(size: &Characteristic, dimension: Option<&Dimension>, unit: LengthUnit) -> Self {
        let number = |value: f64| words::size(value, size.unit, unit);
        let signs =
            [("spherical_diameter", "SØ"), ("spherical_radius", "SR"), ("diameter", "Ø"), ("radius", "R")];
        let name = dimension.map_or(&size.name, |dimension| &dimension.name);
        let sign = signs.iter().find(|sign| name.ends_with(sign.0)).map_or("", |sign| sign.1);
        let nominal = stated_nominal(size, dimension);
        let plain = format!("{sign}{}", number(nominal));
        let fit = dimension.and_then(|dimension| dimension.fit.as_deref()).map(printable);
        let deviation = |limit: f64| match limit - nominal {
            by if by.abs() < 1e-7 => "0".into(),
            by => format!("{}{}", if by > 0.0 { "+" } else { "-" }, fine(by.abs(), size.unit, unit)),
        };
        let text = match (dimension.map(|dimension| dimension.purpose), size.lower, size.upper) {
            (Some(Purpose::Basic), ..) => return Self { frame: vec![plain], text: String::new() },
            (Some(Purpose::Reference), ..) => format!("({plain})"),
            (_, Some(lower), Some(upper)) if let Some(fit) = fit => {
                format!("{plain} {fit} ({}/{})", deviation(upper), deviation(lower))
            }
            (_, Some(lower), Some(upper))
                if dimension.is_some_and(|own| own.nominal.is_none() && own.lower.is_some()) =>
            {
                format!("{sign}{}–{}", fine(lower, size.unit, unit), fine(upper, size.unit, unit))
            }
            (_, Some(lower), Some(upper)) if (lower.midpoint(upper) - nominal).abs() < 1e-6 => {
                format!("{plain} ±{}", fine(upper - nominal, size.unit, unit))
            }
            (_, Some(lower), Some(upper)) => format!("{plain} {}/{}", deviation(upper), deviation(lower)),
            (_, None, Some(upper)) => format!("{sign}{} MAX", number(upper)),
            (_, Some(lower), None) => format!("{sign}{} MIN", number(lower)),
            (_, None, None) => plain,
        };
        let notes = dimension
            .into_iter()
            .flat_map(|dimension| &dimension.notes)
            .map(|note| format!(" {}", printable(note).to_uppercase()));
        Self { frame: Vec::new(), text: text + &notes.collect::<String>() }
    }

    fn of_tolerance(tolerance: &Tolerance, unit: LengthUnit) -> Self {
        let length = |value: f64| fine(value, Unit::Millimetre, unit);
        let symbol = |modifier: &String| {
            SYMBOLS.iter().find(|known| known.0 == modifier).map(|known| format!(" {}", known.1))
        };
        let sign = tolerance.zone.map_or("", |zone| if zone == Zone::Diameter { "Ø" } else { "SØ" });
        let mut zone = format!("{sign}{}", tolerance.value.map_or("?".into(), length));
        if !tolerance.per_unit.is_empty() {
            let sizes: Vec<String> = tolerance.per_unit.iter().copied().map(length).collect();
            zone += &format!(
                "/{}{}",
                if tolerance.is_per_area && sizes.len() == 1 { "Ø" } else { "" },
                sizes.join(" × ")
            );
        }
        zone.extend(tolerance.modifiers.iter().filter_map(symbol));
        zone.extend(tolerance.displacement.map(|by| format!(" Ⓤ {}", length(by))));
        zone.extend(tolerance.projected.map(|by| format!(" Ⓟ {}", length(by))));
        zone.extend(tolerance.maximum.map(|most| format!(" {sign}{} MAX", length(most))));
        let datums = tolerance.datums.iter().zip(&tolerance.datum_modifiers);
        let datums = datums.map(|(label, modifiers)| {
            printable(label) + &modifiers.iter().filter_map(symbol).collect::<String>()
        });
        let all = tolerance.modifiers.iter().chain(tolerance.datum_modifiers.iter().flatten());
        let notes = all
            .filter(|modifier| symbol(modifier).is_none())
            .map(|modifier| printable(modifier).replace('_', " "));
        let notes: Vec<String> =
            notes.chain(tolerance.refines.map(|_| "lower frame of a composite".into())).collect();
        Self {
            frame: [tolerance.control.symbol().into(), zone].into_iter().chain(datums).collect(),
            text: notes.join(", ").to_uppercase(),
        }
    }
}

pub(super) fn stated_nominal(size: &Characteristic, dimension: Option<&Dimension>) -> f64 {
    dimension.and_then(|dimension| dimension.nominal).unwrap_or(size.nominal)
}

/// A limit, with no more digits than it needs; those of a fit go to a tenth of a micrometre.
fn fine(value: f64, of: Unit, unit: LengthUnit) -> String {
    let number = crate::math::rounded(words::exact(value, of, unit), 4 + i32::from(unit == LengthUnit::Inch));
    format!("{number}{}", if of == Unit::Degree { "°" } else { "" })
}
