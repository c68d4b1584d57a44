//! The variables of a rule that is being learned, and the ways to give them faces.

use egg::Id;

use super::facts::{self, Fact};
use super::{Scene, Spot};
use crate::brep::SurfaceKind;
use crate::graph::{Aag, Convexity, Filling, PatchId};
use crate::rules::author::explain::letter;
use crate::rules::check::{Checker, Globals, Typed};
use crate::rules::evaluate::Frame;
use crate::rules::program::{Program, Slot};
use crate::rules::source::Span;
use crate::rules::types::Type;
use crate::rules::value::Value;
use crate::rules::vocabulary::Relation;

/// An instance with more faces than this is learned as one face and what grows from it.
const MOST_VARIABLES: usize = 12;
/// How many faces are tried in one body.
const MOST_TRIES: usize = 300_000;

/// Ways to get from one face to all of a feature whose faces differ in number.
const BODIES: [&str; 9] = [
    "[a, across(a, concave)]",
    "grow(a, f => across(f, concave))",
    "grow(a, f => filter(across(f, smooth), n => radius(n) == radius(f)))",
    "grow(a, f => across(f, smooth))",
    "grow(a, f => [across(f, concave), filter(across(f, smooth), n => is_concave(f) or is_concave(n))])",
    "grow(a, f => [across(f, concave), filter(across(f), n => coaxial(n, a))])",
    "grow(a, f => filter(across(f), n => coaxial(n, a) or n in plane and all(outer(n), w => coaxial(w, a))))",
    "[a, outer(a)]",
    "[a, across(a)]",
];

#[derive(Clone)]
pub(super) struct Variable {
    pub surface: SurfaceKind,
    /// The earlier variable from which it is found.
    pub parent: Option<(usize, Relation)>,
}

pub(super) struct Shape {
    pub variables: Vec<Variable>,
    /// How the variables hang together.
    pub ties: Vec<String>,
    /// What `body` stands for, if the feature is more than its variables.
    pub body: Option<&'static str>,
}

/// Faces for the variables, and the feature that they make.
#[derive(Clone)]
pub(super) struct Case {
    pub values: Vec<PatchId>,
    pub spot: Spot,
}

pub(super) fn value(scenes: &[Scene<'_>], case: &Case, program: &Program, ids: &[Id]) -> Vec<Value> {
    let mut frame = Frame::new(program);
    case.values.iter().enumerate().for_each(|(slot, &face)| frame.set(Slot(slot as u8), face.into()));
    ids.iter().map(|&id| scenes[case.spot.scene].evaluator.value(program, &mut frame, id)).collect()
}

pub(super) fn parse(checker: &mut Checker<'_>, text: &str) -> Option<Typed> {
    checker.text(&Span::whole(String::new(), text.into())).ok()
}

/// How one face is found from another, best first: by its rank, relation and condition.
fn tie(graph: &Aag<'_>, [from, to]: [PatchId; 2], [x, y]: [&str; 2]) -> Option<(u8, Relation, String)> {
    let edges =
        [(Convexity::Concave, "concave"), (Convexity::Smooth, "smooth"), (Convexity::Convex, "convex")];
    let meets =
        |edge: &(Convexity, &str)| graph.creases_between(from, to).any(|crease| crease.convexity == edge.0);
    if let Some(rank) = edges.iter().position(meets) {
        return Some((rank as u8, Relation::Adjacent, format!("{y} in across({x}, {})", edges[rank].1)));
    }
    let (relation, name) = match graph.gap(from, to).and_then(|gap| gap.filling) {
        _ if graph.coaxial(from, to) => (Relation::Coaxial, "coaxial"),
        Some(Filling::Solid) => (Relation::Facing(Filling::Solid), "solid_between"),
        Some(Filling::Air) => (Relation::Facing(Filling::Air), "air_between"),
        None => (graph.coplanar(from, to).then_some(Relation::Coplanar)?, "coplanar"),
    };
    Some((3, relation, format!("{name}({x}, {y})")))
}

impl Shape {
    /// The shape that all instances have, and each as a case of it.
    pub fn of(globals: &Globals, scenes: &[Scene<'_>], instances: &[Spot]) -> Option<(Self, Vec<Case>)> {
        let graph = scenes[instances[0].scene].evaluator.world.graph;
        let mut seeds = instances[0].faces.clone();
        let inner = |face: PatchId| {
            instances[0]
                .faces
                .iter()
                .filter(|&&other| graph.creases_between(face, other).next().is_some())
                .count()
        };
        // The hub of the feature, such as a floor, comes first.
        seeds.sort_by(|&a, &b| {
            inner(b).cmp(&inner(a)).then(graph.patch(b).area.total_cmp(&graph.patch(a).area))
        });
        let grown = BODIES.into_iter().flat_map(|body| {
            let variable = move |&seed: &PatchId| Variable { surface: graph.patch(seed).kind, parent: None };
            seeds.iter().take(MOST_VARIABLES).map(move |seed| Self {
                variables: vec![variable(seed)],
                ties: Vec::new(),
                body: Some(body),
            })
        });
        let mut shapes = Self::face_by_face(graph, &seeds).into_iter().chain(grown);
        shapes.find_map(|shape| shape.fit(globals, scenes, instances).map(|cases| (shape, cases)))
    }

    fn face_by_face(graph: &Aag<'_>, faces: &[PatchId]) -> Option<Self> {
        let (mut order, mut parents) =
            (vec![*faces.first().filter(|_| faces.len() <= MOST_VARIABLES)?], vec![None]);
        while order.len() < faces.len() {
            let pairs = (0..order.len())
                .flat_map(|from| faces.iter().filter(|to| !order.contains(to)).map(move |&to| (from, to)));
            let tied =
                pairs.filter_map(|(from, to)| Some((tie(graph, [order[from], to], ["", ""])?, from, to)));
            let ((_, relation, _), from, to) = tied.min_by_key(|tied| tied.0.0)?;
            order.push(to);
            parents.push(Some((from, relation)));
        }
        let mut ties = Vec::new();
        for (from, to) in (0..order.len()).flat_map(|to| (0..to).map(move |from| (from, to))) {
            let found = tie(graph, [order[from], order[to]], [&letter(from), &letter(to)]);
            ties.extend(
                found
                    .filter(|found| found.0 < 3 || parents[to].is_some_and(|parent| parent.0 == from))
                    .map(|found| found.2),
            );
        }
        let variable = |(&face, parent)| Variable { surface: graph.patch(face).kind, parent };
        Some(Self { variables: order.iter().zip(parents).map(variable).collect(), ties, body: None })
    }

    pub fn names(&self) -> Vec<String> {
        (0..self.variables.len()).map(letter).collect()
    }

    /// An expression for all the faces.
    pub fn whole(&self) -> String {
        match (self.body, self.variables.len()) {
            (Some(_), _) => "body".into(),
            (None, 1) => letter(0),
            (None, _) => format!("[{}]", self.names().join(", ")),
        }
    }

    pub fn checker<'g>(&self, globals: &'g Globals) -> Checker<'g> {
        let (mut checker, span) = (Checker::new(globals, self.variables.len()), |text: &str| {
            Span::whole(String::new(), text.into())
        });
        for (slot, name) in self.names().iter().enumerate() {
            checker.bind(name, Slot(slot as u8), Type::FACE);
        }
        self.body.and_then(|body| checker.define(&span("body"), &span(body)).ok());
        checker
    }

    /// Of the ways to read each instance, the one that has most in common with those before it.
    fn fit(&self, globals: &Globals, scenes: &[Scene<'_>], instances: &[Spot]) -> Option<Vec<Case>> {
        let (mut cases, mut checker, mut shared) = (Vec::new(), self.checker(globals), None::<Vec<Id>>);
        for instance in instances {
            let mut ways = self.cases_in(globals, scenes, instance.scene, Some(&instance.faces));
            ways.retain(|case| case.spot == *instance);
            let first = ways.first()?;
            let ids = shared.unwrap_or_else(|| {
                let facts = facts::of(self, scenes, first).into_iter().filter(Fact::is_about_shape);
                facts.filter_map(|fact| Some(parse(&mut checker, &fact.text)?.0)).collect()
            });
            let held = |case: Case| {
                let values = value(scenes, &case, &checker.program, &ids);
                (
                    ids.iter()
                        .zip(values)
                        .filter(|held| held.1.truth())
                        .map(|held| *held.0)
                        .collect::<Vec<_>>(),
                    case,
                )
            };
            let (held, case) = ways.into_iter().map(held).min_by_key(|way| std::cmp::Reverse(way.0.len()))?;
            cases.push(case);
            shared = Some(held);
        }
        Some(cases)
    }

    /// Everything that has this shape.
    pub fn cases(&self, globals: &Globals, scenes: &[Scene<'_>]) -> Vec<Case> {
        (0..scenes.len()).flat_map(|scene| self.cases_in(globals, scenes, scene, None)).collect()
    }

    fn cases_in(
        &self,
        globals: &Globals,
        scenes: &[Scene<'_>],
        scene: usize,
        among: Option<&[PatchId]>,
    ) -> Vec<Case> {
        let (mut checker, graph) = (self.checker(globals), scenes[scene].evaluator.world.graph);
        let ties: Vec<Id> = self.ties.iter().filter_map(|text| Some(parse(&mut checker, text)?.0)).collect();
        let whole: Vec<Id> = parse(&mut checker, &self.whole()).map(|typed| typed.0).into_iter().collect();
        let (program, mut found, mut tries) = (&checker.program, Vec::new(), 0);
        let mut open = vec![Case { values: Vec::new(), spot: Spot { scene, faces: Vec::new() } }];
        while let Some(mut case) = open.pop().filter(|_| tries < MOST_TRIES) {
            let Some(variable) = self.variables.get(case.values.len()) else {
                case.spot.faces =
                    value(scenes, &case, program, &whole).iter().flat_map(Value::faces).collect();
                found.push(case);
                continue;
            };
            let mut faces = match (among, variable.parent) {
                (Some(faces), _) => {
                    faces.iter().copied().filter(|face| !case.values.contains(face)).collect()
                }
                (None, Some((parent, relation))) => {
                    relation.candidates(graph, case.values[parent], f64::INFINITY)
                }
                (None, None) => graph.patch_ids().collect(),
            };
            faces.sort_unstable_by(|a, b| b.cmp(a));
            faces.dedup();
            let due: Vec<Id> =
                ties.iter().copied().filter(|&id| program.free(id) >> case.values.len() == 1).collect();
            for face in faces.into_iter().filter(|&face| graph.patch(face).kind == variable.surface) {
                let next = Case { values: [&case.values[..], &[face]].concat(), spot: case.spot.clone() };
                tries += 1;
                open.extend(value(scenes, &next, program, &due).iter().all(Value::truth).then_some(next));
            }
        }
        found
    }
}
