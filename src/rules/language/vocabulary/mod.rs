//! The built-in functions. Each table row gives the checker its types, the planner its hints, the
//! evaluator its code and the reference its words.

mod distances;
mod edges;
mod faces;
mod hollows;
mod lists;
mod network;
mod numbers;
mod pairs;
mod patterns;
mod signature;
mod world;

use std::sync::LazyLock;

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use signature::{Parameter, Returns};
pub(crate) use world::{Instance, Prediction, World};

use crate::brep::SurfaceKind;
use crate::graph::{Aag, Filling, PatchId};
use crate::math::Axis;
use crate::rules::language::slack::Slack;
use crate::rules::language::value::{EdgeKind, Value};

/// The tables, with their headings in the reference.
pub(crate) static SECTIONS: [(&str, &[Builtin]); 10] = [
    ("Faces", faces::TABLE),
    ("Pairs of faces", pairs::TABLE),
    ("Distances", distances::TABLE),
    ("Edges", edges::TABLE),
    ("Corners", hollows::CORNERS),
    ("Setups and hollows", hollows::HOLLOWS),
    ("Numbers and vectors", numbers::TABLE),
    ("Lists", lists::TABLE),
    ("Patterns", patterns::TABLE),
    ("The network", network::TABLE),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BuiltinId {
    section: u8,
    row: u8,
}

impl BuiltinId {
    pub fn get(self) -> &'static Builtin {
        &SECTIONS[usize::from(self.section)].1[usize::from(self.row)]
    }
}

pub(crate) fn all() -> impl Iterator<Item = BuiltinId> {
    let rows = |section: u8| {
        (0..SECTIONS[usize::from(section)].1.len() as u8).map(move |row| BuiltinId { section, row })
    };
    (0..SECTIONS.len() as u8).flat_map(rows)
}

/// The forms of the function `name`.
pub(crate) fn named(name: &str) -> impl Iterator<Item = BuiltinId> {
    static FORMS: LazyLock<FxHashMap<&str, Vec<BuiltinId>>> = LazyLock::new(|| {
        let mut forms: FxHashMap<_, Vec<_>> = FxHashMap::default();
        all().for_each(|id| forms.entry(id.get().name()).or_default().push(id));
        forms
    });
    FORMS.get(name).into_iter().flatten().copied()
}

/// The names that mean something without brackets.
pub(crate) fn reserved_names<'a>() -> impl Iterator<Item = &'a str> {
    let sets = all()
        .map(BuiltinId::get)
        .filter(|builtin| builtin.parameters.is_empty())
        .map(|builtin| builtin.name());
    sets.chain(EdgeKind::NAMED.map(|edge| edge.0)).chain(["true", "false"]).map(|name| -> &'a str { name })
}

/// A condition on two faces that also tells the planner where to look for one, given the other.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    Adjacent,
    Coaxial,
    Coplanar,
    Facing(Filling),
}

impl Relation {
    /// All faces within `reach` for which the condition holds, and perhaps others.
    pub fn candidates(self, graph: &Aag<'_>, to: PatchId, reach: f64) -> Vec<PatchId> {
        match self {
            Self::Adjacent => graph.borders(to).map(|border| border.beyond).collect(),
            Self::Coaxial => graph.coaxial_with(to),
            Self::Coplanar => graph.coplanar_with(to),
            Self::Facing(filling) => graph.near_side(to, filling, reach),
        }
    }
}

/// Works out the `x => …` of a call for one `x`.
type Body<'a> = &'a mut dyn FnMut(&Value) -> Value;

/// `None` is an undefined result.
#[derive(Clone, Copy)]
pub(crate) enum Run {
    Plain(fn(&Call<'_>) -> Option<Value>),
    /// Lists the faces on one type of surface, or all.
    Surfaces(Option<SurfaceKind>),
    Each(fn(&Call<'_>, Body<'_>) -> Option<Value>),
}

pub(crate) struct Builtin {
    /// How a call is written.
    pub usage: &'static str,
    pub parameters: &'static [Parameter],
    pub returns: Returns,
    #[cfg_attr(not(test), expect(dead_code, reason = "a test writes the reference from it"))]
    pub meaning: &'static str,
    pub run: Run,
    /// A guess at the work, where a comparison is 1.
    pub cost: f64,
    /// Whether the two arguments can be swapped without changing a bit of the result.
    pub symmetric: bool,
    pub relation: Option<Relation>,
    /// Whether a limit on the result is a limit on how far apart two facing faces are.
    pub bounds_gap: bool,
    pub asks_network: bool,
    /// Whether it is undefined, false or empty for a plane.
    pub needs_curve: bool,
}

impl Builtin {
    const fn new(
        usage: &'static str,
        parameters: &'static [Parameter],
        returns: Returns,
        meaning: &'static str,
        run: Run,
    ) -> Self {
        Self {
            usage,
            parameters,
            returns,
            meaning,
            run,
            cost: 2.0,
            symmetric: false,
            relation: None,
            bounds_gap: false,
            asks_network: false,
            needs_curve: false,
        }
    }

    const fn costs(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    const fn symmetric(self) -> Self {
        Self { symmetric: true, ..self }
    }

    const fn relates(self, relation: Relation) -> Self {
        Self { relation: Some(relation), symmetric: true, ..self }
    }

    const fn bounds_gap(self) -> Self {
        Self { bounds_gap: true, ..self }
    }

    const fn asks_network(self) -> Self {
        Self { asks_network: true, ..self }
    }

    const fn needs_curve(self) -> Self {
        Self { needs_curve: true, ..self }
    }

    pub fn name(&self) -> &'static str {
        self.usage.split_once('(').map_or(self.usage, |(name, _)| name)
    }
}

/// The arguments of one call, and what it may look at.
pub(crate) struct Call<'a> {
    pub world: &'a World<'a>,
    pub args: &'a [Value],
    pub slack: Slack,
}

impl Call<'_> {
    fn graph(&self) -> &Aag<'_> {
        self.world.graph
    }

    fn face(&self, place: usize) -> Option<PatchId> {
        self.args[place].face()
    }

    /// In order.
    fn faces(&self, place: usize) -> SmallVec<[PatchId; 16]> {
        self.args[place].faces().collect()
    }

    fn number(&self, place: usize) -> Option<f64> {
        self.args[place].number()
    }

    fn vector(&self, place: usize) -> Option<DVec3> {
        self.args[place].vector()
    }

    fn direction(&self, place: usize) -> Option<DVec3> {
        self.vector(place)?.try_normalize()
    }

    /// The line through the point at `place`, along the direction after it.
    fn line(&self, place: usize) -> Option<Axis> {
        Some(Axis { origin: self.vector(place)?, direction: self.direction(place + 1)? })
    }

    fn items(&self, place: usize) -> std::slice::Iter<'_, Value> {
        self.args[place].items().iter()
    }

    fn equal(&self, a: &Value, b: &Value) -> bool {
        self.slack.equal(a, b, &self.graph().body.tolerance)
    }
}

fn give(value: impl Into<Value>) -> Option<Value> {
    Some(value.into())
}

fn give_list(items: impl IntoIterator<Item = impl Into<Value>>) -> Option<Value> {
    Some(Value::list(items))
}
