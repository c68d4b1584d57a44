//! A body's stock and setups, as the table and the page both write them.

use super::words;
use crate::inspect::Unit;
use crate::math::LengthUnit;
use crate::recognize::{Body, Feature, Setup, Stock, StockShape};

/// As many as a short line names: one for each side of a block.
pub(super) const FEW_SETUPS: usize = 6;

/// One line, which names no more than `shown` setups.
pub(super) fn of_body(body: &Body, shown: usize, unit: LengthUnit) -> Option<String> {
    let mut setups: Vec<String> =
        body.setups.iter().enumerate().take(shown).map(|(place, own)| setup(place, own)).collect();
    if let Some(more @ 1..) = body.setups.len().checked_sub(shown) {
        setups.push(format!("and {more} more"));
    }
    let noun = if body.setups.len() == 1 { "setup" } else { "setups" };
    let setups = (!setups.is_empty()).then(|| format!("{noun} {}", setups.join(", ")));
    let parts: Vec<String> = body.stock.iter().map(|own| stock(own, unit)).chain(setups).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

/// The setup that makes it, if one does.
pub(super) fn of_feature(body: &Body, feature: &Feature) -> Option<String> {
    let place = feature.setup?;
    Some(format!("setup {}", setup(place, body.setups.get(place)?)))
}

fn stock(stock: &Stock, unit: LengthUnit) -> String {
    let [length, width, height] = stock.size.map(|size| unit.format(size));
    match stock.shape {
        StockShape::Block => format!("stock {length} × {width} × {height} block"),
        StockShape::Bar => format!("stock Ø{width} × {length} bar"),
    }
}

/// People count from 1.
fn setup(place: usize, setup: &Setup) -> String {
    let turned = if setup.turned { " turned" } else { "" };
    format!("{}{turned} from {}", place + 1, direction(&setup.direction))
}

/// Such as `+Z` if it is along an axis, to the three places that are otherwise shown.
fn direction(way: &[f64; 3]) -> String {
    match way.map(|part| part.abs() >= 0.0005) {
        [true, false, false] => along('X', way[0]),
        [false, true, false] => along('Y', way[1]),
        [false, false, true] => along('Z', way[2]),
        _ => words::triple(way, Unit::None, LengthUnit::Millimetre),
    }
}

fn along(axis: char, part: f64) -> String {
    format!("{}{axis}", if part < 0.0 { '-' } else { '+' })
}
