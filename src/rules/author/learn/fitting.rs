//! Finds the shape that all instances have.
//!
//! Fillets and chamfers are set aside first, and the main faces are tied as they would meet without
//! them. If there are too many of those, or the instances have different ones, the shape is one face
//! and a way to grow the rest from it.

use egg::Id;

use super::facts::{self, Fact};
use super::scene::{Case, Scene, Spot, parse, value};
use super::shape::{Easings, Shape, Variable, Via};
use crate::graph::{Convexity, Filling, PatchId};
use crate::rules::author::words::letter;
use crate::rules::compile::MOST_VARIABLES;
use crate::rules::compile::globals::Globals;
use crate::rules::language::types::Type;
use crate::rules::language::vocabulary::Relation;

/// Expressions that lead from one face, `a`, to all the main faces of a feature.
const BODIES: [&str; 13] = [
    "[a, inside_corners(a)]",
    "grow(a, f => inside_corners(f))",
    "grow(a, f => filter(across(f, smooth), n => radius(n) == radius(f)))",
    "grow(a, f => across(f, smooth))",
    "grow(a, f => without(next_to(f), outside_corners(f)))",
    "grow(a, f => [inside_corners(f), filter(next_to(f), n => coaxial(n, a))])",
    "grow(a, f => filter(next_to(f), n => coaxial(n, a) or n in plane and all(outer(n), w => coaxial(w, a))))",
    "[a, outer(a)]",
    "[a, next_to(a)]",
    // All that stands on a base.
    "grow(a, f => without(next_to(f), inside_corners(f)))",
    "grow(a, f => without(outside_corners(f), filter(outside_corners(f), n => is_concave(n))))",
    // All that lies within one opening or island of the face round it.
    "filter(grow(a, f => filter(across(f), n => f in outer(n))), f => not is_easing(f))",
    // All that is cut into a block.
    "grow(a, f => filter(next_to(f), n => not on_hull(n)))",
];

/// The shape, and each instance as a case of it. A case may have other fillets than were named.
pub(super) fn common_shape(
    globals: &Globals,
    scenes: &[Scene<'_>],
    instances: &[Spot],
) -> Option<(Shape, Vec<Case>)> {
    let main_faces = |spot: &Spot| Spot {
        faces: scenes[spot.scene].faces_of("filter(a, f => not is_easing(f))", &spot.faces),
        ..*spot
    };
    let mains: Vec<Spot> = instances.iter().map(main_faces).collect();
    let misfit = |easings: &Easings| -> usize {
        let of_one = |(main, named): (&Spot, &Spot)| {
            let faces = scenes[main.scene].faces_of(&easings.round("a"), &main.faces);
            faces.len() + named.faces.len()
                - 2 * faces.iter().filter(|face| named.faces.contains(face)).count()
        };
        mains.iter().zip(instances).map(of_one).sum()
    };
    let easings = [Easings::Inner, Easings::All, Easings::None].into_iter().min_by_key(misfit)?;
    // A fillet or a chamfer may be the feature itself.
    let has_mains = mains.iter().all(|main| !main.faces.is_empty());
    let attempts =
        has_mains.then_some((&mains[..], easings)).into_iter().chain([(instances, Easings::AreVariables)]);
    attempts.into_iter().find_map(|(spots, easings)| {
        let scene = &scenes[spots[0].scene];
        let seeds = hub_first(scene, &spots[0].faces);
        let grown = BODIES.into_iter().flat_map(|body| {
            seeds.iter().take(MOST_VARIABLES).map(move |&seed| Shape {
                variables: vec![Variable { surface: scene.graph().patch(seed).kind, parent: None }],
                ties: Vec::new(),
                body: Some(body),
                easings,
            })
        });
        let mut shapes = face_by_face(scene, &seeds, easings).into_iter().chain(grown);
        shapes.find_map(|shape| fit(&shape, globals, scenes, spots).map(|cases| (shape, cases)))
    })
}

/// The face that meets most of the others, such as a floor, comes first.
fn hub_first(scene: &Scene<'_>, faces: &[PatchId]) -> Vec<PatchId> {
    let met = |face: PatchId| {
        let neighbours = scene.faces_of("[next_to(a), across(a)]", &[face]);
        neighbours.iter().filter(|other| faces.contains(other)).count()
    };
    let mut rated: Vec<_> =
        faces.iter().map(|&face| (met(face), scene.graph().patch(face).area, face)).collect();
    rated.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    rated.into_iter().map(|rated| rated.2).collect()
}

/// How one face is found from another.
struct Tie {
    /// The lower, the better.
    rank: usize,
    via: Via,
    /// The condition, in which `@` stands for the first face and `$` for the second.
    text: &'static str,
}

/// The rank of faces that do not meet.
const APART: usize = 3;

fn tie(scene: &Scene<'_>, [from, to]: [PatchId; 2], easings: Easings) -> Option<Tie> {
    let graph = scene.graph();
    let meets =
        |convexity: Convexity| graph.creases_between(from, to).any(|crease| crease.convexity == convexity);
    let holds = |text: &str| scene.ask(text, Type::FACE, &[from.into(), to.into()]).truth();
    let touching = Via::Relation(Relation::Adjacent);
    let is_eased = easings != Easings::AreVariables;
    let filling = || graph.gap(from, to).and_then(|gap| gap.filling);
    let (rank, via, text) = match () {
        _ if is_eased && holds("b in inside_corners(a)") => (0, Via::Corner, "$ in inside_corners(@)"),
        _ if meets(Convexity::Concave) => (0, touching, "$ in across(@, concave)"),
        _ if meets(Convexity::Smooth) => (1, touching, "$ in across(@, smooth)"),
        _ if is_eased && holds("b in outside_corners(a)") => (2, Via::Corner, "$ in outside_corners(@)"),
        _ if meets(Convexity::Convex) => (2, touching, "$ in across(@, convex)"),
        _ if graph.coaxial(from, to) => (APART, Via::Relation(Relation::Coaxial), "coaxial(@, $)"),
        _ if let Some(filling) = filling() => {
            let text = if filling == Filling::Solid { "solid_between(@, $)" } else { "air_between(@, $)" };
            (APART, Via::Relation(Relation::Facing(filling)), text)
        }
        _ if graph.coplanar(from, to) => (APART, Via::Relation(Relation::Coplanar), "coplanar(@, $)"),
        _ => return None,
    };
    Some(Tie { rank, via, text })
}

/// A variable for each face, each found from an earlier one by the best tie there is.
fn face_by_face(scene: &Scene<'_>, faces: &[PatchId], easings: Easings) -> Option<Shape> {
    let (mut order, mut parents) =
        (vec![*faces.first().filter(|_| faces.len() <= MOST_VARIABLES)?], vec![None]);
    while order.len() < faces.len() {
        let pairs = (0..order.len())
            .flat_map(|from| faces.iter().filter(|to| !order.contains(to)).map(move |&to| (from, to)));
        let tied = pairs.filter_map(|(from, to)| Some((tie(scene, [order[from], to], easings)?, from, to)));
        let (best, from, to) = tied.min_by_key(|tied| tied.0.rank)?;
        order.push(to);
        parents.push(Some((from, best.via)));
    }
    let mut ties = Vec::new();
    for (from, to) in (0..order.len()).flat_map(|to| (0..to).map(move |from| (from, to))) {
        let is_parent = parents[to].is_some_and(|parent| parent.0 == from);
        let found = tie(scene, [order[from], order[to]], easings).filter(|tie| tie.rank < APART || is_parent);
        ties.extend(found.map(|tie| tie.text.replace('@', &letter(from)).replace('$', &letter(to))));
    }
    let variable = |(&face, parent)| Variable { surface: scene.graph().patch(face).kind, parent };
    Some(Shape { variables: order.iter().zip(parents).map(variable).collect(), ties, body: None, easings })
}

/// Of the cases that give each instance's main faces, the one that has most in common with those before it.
fn fit(shape: &Shape, globals: &Globals, scenes: &[Scene<'_>], instances: &[Spot]) -> Option<Vec<Case>> {
    let (mut cases, mut checker, mut shared) = (Vec::new(), shape.checker(globals), None::<Vec<Id>>);
    let main = parse(&mut checker, &shape.main_faces())?.0;
    for instance in instances {
        let mut readings = shape.cases_in(globals, scenes, instance.scene, Some(&instance.faces));
        readings.retain(|case| {
            value(scenes, case, &checker.program, &[main])[0].faces().eq(instance.faces.clone())
        });
        let first = readings.first()?;
        let ids = shared.unwrap_or_else(|| {
            let facts = facts::of(shape, scenes, first).into_iter().filter(Fact::is_about_shape);
            facts.filter_map(|fact| Some(parse(&mut checker, &fact.text)?.0)).collect()
        });
        let with_held = |case: Case| {
            let values = value(scenes, &case, &checker.program, &ids);
            let held = ids.iter().zip(values).filter(|held| held.1.truth()).map(|held| *held.0);
            (held.collect::<Vec<_>>(), case)
        };
        let (held, case) =
            readings.into_iter().map(with_held).min_by_key(|own| std::cmp::Reverse(own.0.len()))?;
        cases.push(case);
        shared = Some(held);
    }
    Some(cases)
}
