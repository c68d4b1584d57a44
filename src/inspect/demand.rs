//! What is to be inspected, before it has limits and probe points.

use glam::DVec3;

use crate::graph::PatchId;
use crate::rules::{Size, Type};
use crate::step::{Dimension, Tolerance};

/// A size or a geometric tolerance, with whatever else asks for it.
pub(crate) struct Demand<'a> {
    pub size: Size<'a>,
    pub gauging: Gauging,
    /// The file's own item, if it is one or has been tied to one.
    pub item: Option<Item<'a>>,
    /// The direction of a distance whose faces do not give one.
    pub along: Option<DVec3>,
}

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Dimension(&'a Dimension),
    Tolerance(&'a Tolerance),
}

/// How its faces are sorted into things to probe.
#[derive(Clone, Copy)]
pub(crate) enum Gauging {
    /// As the size's name says.
    ByName,
    /// Each surface by itself.
    Apart,
    /// Likewise, unless they are the two sides of a slot or a tab.
    AsFeature,
}

impl<'a> From<Size<'a>> for Demand<'a> {
    fn from(size: Size<'a>) -> Self {
        let gauging = if size.is_profile() { Gauging::Apart } else { Gauging::ByName };
        Self { size, gauging, item: None, along: None }
    }
}

impl<'a> Demand<'a> {
    /// A length that no rule has measured, on faces that are probed apart.
    pub fn length(name: &'a str, nominal: f64, faces: Vec<PatchId>) -> Self {
        let size =
            Size { name, of: Type::LENGTH, nominal, deviations: None, faces, broken_edge: false, leg: None };
        Self { gauging: Gauging::Apart, ..size.into() }
    }
}

/// A feature, or the body as a whole, with what is asked of it.
pub(crate) struct Holder<'a> {
    /// In order. The body has none.
    pub faces: Vec<PatchId>,
    pub demands: Vec<Demand<'a>>,
}
