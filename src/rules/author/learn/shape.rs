//! The variables of a rule that is being learned, and all sets of faces that they can be given.

use egg::Id;

use super::scene::{Case, Scene, Spot, checker_with, parse, value};
use crate::brep::SurfaceKind;
use crate::graph::PatchId;
use crate::rules::author::words::letter;
use crate::rules::compile::check::Checker;
use crate::rules::compile::globals::Globals;
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;
use crate::rules::language::vocabulary::Relation;
use crate::rules::text::source::Span;

/// How many faces are tried in one body.
const MOST_TRIES: usize = 300_000;

/// Where a variable's faces are looked for, given its parent's.
#[derive(Clone, Copy)]
pub(super) enum Via {
    Relation(Relation),
    /// Among those that the parent would meet if no edge were eased.
    Corner,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub surface: SurfaceKind,
    /// The earlier variable from which it is found.
    pub parent: Option<(usize, Via)>,
}

/// Which fillets and chamfers belong to the feature, besides its main faces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Easings {
    /// Those between its main faces.
    Inner,
    /// Also those at its root or mouth.
    All,
    None,
    /// They are main faces themselves.
    AreVariables,
}

impl Easings {
    /// An expression for the faces of `main` with their easings.
    pub fn round(self, main: &str) -> String {
        match self {
            Self::Inner => format!("with_inner_easings({main})"),
            Self::All => format!("with_easings({main})"),
            Self::None | Self::AreVariables => main.into(),
        }
    }
}

pub(super) struct Shape {
    pub variables: Vec<Variable>,
    /// How the variables hang together.
    pub ties: Vec<String>,
    /// How the main faces grow from the one variable, if they are more than the variables.
    pub body: Option<&'static str>,
    pub easings: Easings,
}

impl Shape {
    pub fn names(&self) -> Vec<String> {
        (0..self.variables.len()).map(letter).collect()
    }

    /// An expression for the main faces.
    pub fn main_faces(&self) -> String {
        if self.definition().is_some() { "body".into() } else { letter(0) }
    }

    /// What `body` stands for, unless the feature has just one main face.
    pub fn definition(&self) -> Option<String> {
        let listed = (self.variables.len() > 1).then(|| format!("[{}]", self.names().join(", ")));
        self.body.map(String::from).or(listed)
    }

    /// An expression for all the faces.
    pub fn whole(&self) -> String {
        self.easings.round(&self.main_faces())
    }

    pub fn checker<'g>(&self, globals: &'g Globals) -> Checker<'g> {
        let mut checker = checker_with(globals, Type::FACE, self.variables.len());
        let span = |text: &str| Span::whole(String::new(), text.into());
        self.definition().and_then(|body| checker.define(&span("body"), &span(&body)).ok());
        checker
    }

    /// Everything that has this shape.
    pub fn cases(&self, globals: &Globals, scenes: &[Scene<'_>]) -> Vec<Case> {
        (0..scenes.len()).flat_map(|scene| self.cases_in(globals, scenes, scene, None)).collect()
    }

    /// A search in depth, which tries each tie as soon as both its variables have faces.
    pub fn cases_in(
        &self,
        globals: &Globals,
        scenes: &[Scene<'_>],
        scene: usize,
        among: Option<&[PatchId]>,
    ) -> Vec<Case> {
        let (mut checker, graph) = (self.checker(globals), scenes[scene].graph());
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
                (None, Some((parent, Via::Corner))) => {
                    scenes[scene].faces_of("next_to(a)", &[case.values[parent]])
                }
                (None, Some((parent, Via::Relation(relation)))) => {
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
