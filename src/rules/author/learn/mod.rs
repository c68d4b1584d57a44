//! Writes a rule from the faces of a few instances.
//!
//! The instances give a shape: variables, and how they hang together. Conditions from the
//! vocabulary that hold for every instance are then chosen greedily, to keep out whatever else has
//! that shape.

mod choice;
mod facts;
mod fitting;
mod measures;
mod scene;
mod shape;
mod writing;

use std::path::{Path, PathBuf};

use super::part::{Part, nested, patches};
use super::words::face_list;
use crate::graph::Aag;
use crate::rules::RuleSet;
use crate::rules::language::vocabulary;
use crate::rules::run::search::Search;
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::source::Span;
use crate::rules::text::{built_in, syntax};
use crate::step::EntityId;
use choice::Standing;
use scene::{Case, Scene, Spot};

/// Larger built-in parts take long to search, and show little that the small ones do not.
const MOST_EXAMPLE_BYTES: usize = 25_000;

/// Instances of a feature, from which a rule is learned.
///
/// ```
/// use recognize::{EntityId, Lesson, RuleSet};
///
/// let faces = [418, 435, 452].map(EntityId::new);
/// let learned = Lesson::new("dovetail").instance("examples/parts/slide.step", &faces).learn(".")?;
/// assert!(RuleSet::builder().text("dovetail.ron", &learned.text).build()?.test()[0].failures.is_empty());
/// # Ok::<(), recognize::RuleError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Lesson {
    kind: String,
    picks: Vec<Pick>,
}

#[derive(Clone, Debug)]
struct Pick {
    part: PathBuf,
    faces: Vec<EntityId>,
    is_instance: bool,
}

/// A rule that a [`Lesson`] gave.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Learned {
    /// The rule file.
    pub text: String,
    /// What its author should look at, such as other faces that it matches.
    pub notes: Vec<String>,
}

impl Lesson {
    /// Starts a lesson on a kind of feature.
    pub fn new(kind: &str) -> Self {
        Self { kind: kind.into(), picks: Vec::new() }
    }

    /// Adds all the faces of one instance.
    pub fn instance(mut self, part: impl AsRef<Path>, faces: &[EntityId]) -> Self {
        self.picks.push(Pick { part: part.as_ref().into(), faces: faces.into(), is_instance: true });
        self
    }

    /// Adds faces that the rule must not match.
    pub fn not(mut self, part: impl AsRef<Path>, faces: &[EntityId]) -> Self {
        self.picks.push(Pick { part: part.as_ref().into(), faces: faces.into(), is_instance: false });
        self
    }

    /// Searches for the rule. Its examples name their parts from `folder`, where it is to be saved.
    ///
    /// # Errors
    ///
    /// If a part cannot be read or lacks the faces, or no rule takes in the instances and keeps out
    /// what it must not match.
    pub fn learn(&self, folder: impl AsRef<Path>) -> Result<Learned, RuleError> {
        let name = Span::whole("--kind".into(), self.kind.clone());
        if vocabulary::reserved_names().any(|reserved| reserved == self.kind) {
            return Err(name.error(format!("`{}` is a built-in name", self.kind)).advise("choose another"));
        }
        syntax::name(&name)?;
        let mut paths: Vec<&Path> = Vec::new();
        self.picks
            .iter()
            .for_each(|pick| paths.extend(Some(&*pick.part).filter(|path| !paths.contains(path))));
        let mut parts = paths.iter().map(|path| Part::open(path)).collect::<Result<Vec<_>, _>>()?;
        parts.extend(
            built_in::PARTS
                .iter()
                .filter(|part| part.contents.len() <= MOST_EXAMPLE_BYTES)
                .filter_map(|part| Part::read(part.path, Ok(part.contents.into())).ok()),
        );
        let bodies = parts
            .iter()
            .enumerate()
            .flat_map(|(place, part)| part.bodies.iter().map(move |body| (place, body)));
        let graphs: Vec<(usize, Aag<'_>)> = bodies.map(|(place, body)| (place, Aag::new(body))).collect();
        let rules = RuleSet::load(writing::PACK)?;
        let mut scenes = Vec::new();
        for (place, graph) in &graphs {
            let mut search = Search::new(&rules, graph, None);
            search.run_all().map_err(|message| RuleError::in_file(&parts[*place].name, message))?;
            search.evaluator.allow(u64::MAX);
            let part = Some(*place).filter(|&place| place < paths.len());
            scenes.push(Scene { evaluator: search.evaluator, globals: &rules.globals, part });
        }
        let (mut instances, mut others) = (Vec::new(), Vec::new());
        for pick in &self.picks {
            let part = paths.iter().position(|path| *path == pick.part).unwrap_or(0);
            let scene =
                graphs.partition_point(|graph| graph.0 < part) + parts[part].body_with(&pick.faces)?;
            let spot = Spot { scene, faces: patches(&graphs[scene].1, &pick.faces) };
            let spots: &mut Vec<Spot> = if pick.is_instance { &mut instances } else { &mut others };
            spots.extend(Some(spot).filter(|spot| !spots.contains(spot)));
        }
        let place = |spot: &Spot| {
            let (part, graph) = &graphs[spot.scene];
            format!("{} in {}", face_list(&graph.entity_ids(spot.faces.iter().copied())), parts[*part].name)
        };
        let fail = |message: String| RuleError::in_file(&self.kind, message);
        let inseparable = |spot: &Spot| {
            fail(format!("no rule separates the instances from {}", place(spot))).advise(
                "they are alike in shape and size; `recognize rules explain` shows what is known of each",
            )
        };
        if instances.is_empty() {
            return Err(fail("a rule needs at least one instance to learn from".into()));
        }
        let is_named = |named: &[Spot], spot: &Spot| {
            named.iter().any(|other| other.scene == spot.scene && nested(&other.faces, &spot.faces))
        };
        if let Some(spot) = others.iter().find(|spot| is_named(&instances, spot)) {
            return Err(inseparable(spot));
        }

        let globals = &rules.globals;
        let (shape, cases) = fitting::common_shape(globals, &scenes, &instances).ok_or_else(|| {
            fail("no rule takes in all the instances: they have no shape in common".into()).advise(
                "name the same faces of each, with those that join them; or learn a rule for each sort",
            )
        })?;
        let changed = instances.iter().zip(&cases).filter(|(named, case)| **named != case.spot);
        let mut notes: Vec<String> = changed
            .map(|(_, case)| format!("with its fillets and chamfers, an instance is {}", place(&case.spot)))
            .collect();
        let instances: Vec<Spot> = cases.iter().map(|case| case.spot.clone()).collect();
        let standing = |case: &Case| match scenes[case.spot.scene].part {
            _ if is_named(&others, &case.spot) => Standing::Named,
            Some(_) => Standing::Beside,
            None => Standing::Elsewhere,
        };
        let rest = shape.cases(globals, &scenes).into_iter().filter(|case| !instances.contains(&case.spot));
        let rest: Vec<(Standing, Case)> = rest.map(|case| (standing(&case), case)).collect();
        let measures = measures::propose(globals, &scenes, &shape, &cases);
        let (conditions, left) = choice::choose(globals, &scenes, &shape, &cases, &rest, &measures);
        if let Some((_, case)) = left.iter().find(|left| left.0 == Standing::Named) {
            return Err(inseparable(&case.spot));
        }
        let mut alike: Vec<Spot> = Vec::new();
        for (_, case) in left.iter().filter(|left| left.0 == Standing::Beside) {
            alike.extend(Some(case.spot.clone()).filter(|spot| !alike.contains(spot)));
        }
        notes.extend(alike.iter().take(10).map(|spot| format!("it also matches {}", place(spot))));
        if !alike.is_empty() {
            notes.push(format!(
                "the parts have {} more of this shape; name any that is no {} with --not",
                alike.len(),
                self.kind
            ));
        }
        let draft = writing::Draft {
            kind: &self.kind,
            scenes: &scenes,
            shape: &shape,
            conditions: &conditions,
            measures: &measures,
        };
        Ok(Learned { text: draft.text(&paths, folder.as_ref(), [&instances, &others, &alike]), notes })
    }
}
