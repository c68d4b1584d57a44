//! What a body is made from, and from which ways.

use serde::Serialize;

use crate::graph::{Aag, Setups};
use crate::math::rounded;
use crate::step::EntityId;

/// One way from which a tool comes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Setup {
    /// The unit vector from the part to the tool. If the setup is `turned`, it runs along the axis.
    pub direction: [f64; 3],
    /// Whether the part turns, as on a lathe.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub turned: bool,
    /// The faces that it makes. Each is in one setup at most, and those of the outline may be in none.
    pub faces: Vec<EntityId>,
}

impl Setup {
    pub(super) fn list(graph: &Aag<'_>, setups: &Setups) -> Vec<Self> {
        let each = setups.list.iter().map(|setup| Self {
            direction: setup.direction.to_array().map(|part| rounded(part, 6)),
            turned: setup.turned,
            faces: graph.entity_ids(setup.faces.iter().copied()),
        });
        each.collect()
    }
}

/// The least block or bar that holds a body, with nothing added for machining.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stock {
    /// Whichever has less volume.
    pub shape: StockShape,
    /// In mm: a block's length, width and height, or a bar's length and twice over its diameter.
    pub size: [f64; 3],
}

/// The shape of a body's stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StockShape {
    /// A rectangular block or plate.
    Block,
    /// A round bar or disc.
    Bar,
}

impl Stock {
    pub(super) fn of(graph: &Aag<'_>) -> Option<Self> {
        let (shape, size) = match graph.bar() {
            Some(bar) => (StockShape::Bar, [bar.length, bar.diameter, bar.diameter]),
            None => (StockShape::Block, graph.overall_size()?.map(|span| span.length)),
        };
        Some(Self { shape, size: size.map(|length| rounded(length, 6)) })
    }
}
