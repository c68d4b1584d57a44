//! The pipeline: text to entities, entities to bodies, and for each body its graph and its features.

mod check;
mod features;
mod results;

use std::cell::OnceCell;
use std::path::Path;
use std::time::{Duration, Instant};

pub use results::{
    Body, Check, Face, Feature, Parameter, ParameterValue, Placement, Report, Role, Status, Timings, Unit,
};

use crate::brep::{self, read_bodies};
use crate::graph::{Aag, PatchId, place_key};
use crate::model::inputs::Inputs;
use crate::model::{Device, Model};
use crate::rules::{Found, RuleSet, find_features};
use crate::step::{self, Document, EntityId, Fault};
use check::CrossCheck;
use features::rounded;

/// Why a file could not be read.
///
/// ```
/// use recognize::{Recognizer, RuleSet};
///
/// let recognizer = Recognizer::new(RuleSet::load("holes")?);
/// let error = recognizer.read_bytes("a.step", Vec::new()).unwrap_err();
/// assert_eq!(error.to_string(), "a.step: the file is empty");
/// # Ok::<(), recognize::RuleError>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}: {cause}")]
#[non_exhaustive]
pub struct ReadError {
    /// The file's path or name, as it was given.
    pub file: String,
    /// What is wrong, in words for the user.
    pub cause: String,
}

/// Finds features in STEP files. It can be shared between threads.
#[derive(Debug)]
pub struct Recognizer {
    packs: Vec<RuleSet>,
    /// If set, this stands in for the model that each pack names.
    model: Option<Option<Model>>,
}

impl Recognizer {
    /// A recogniser that applies `rules` to every body, with the model that they name, if any.
    pub fn new(rules: RuleSet) -> Self {
        Self::choosing(vec![rules])
    }

    /// A recogniser that gives each body the first of `packs` whose `suits` holds, or else the last.
    ///
    /// ```
    /// use recognize::{Recognizer, RuleSet};
    ///
    /// let recognizer = Recognizer::choosing(RuleSet::builder().build_packs()?);
    /// assert_eq!(recognizer.read_file("examples/frame.step")?.bodies[0].rules, ["aerospace"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn choosing(packs: Vec<RuleSet>) -> Self {
        Self { packs, model: None }
    }

    /// Uses `model` in place of those that the rules name; with `None`, the rules work alone.
    #[must_use]
    pub fn with_model(self, model: Option<Model>) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Recognises every body of a STEP file.
    ///
    /// # Errors
    ///
    /// If the file is missing, damaged, not STEP, or has no B-rep in it. A face that cannot be
    /// understood is only a warning in the report.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Report, ReadError> {
        self.read(&path.as_ref().display().to_string(), || step::load(path.as_ref()))
    }

    /// Recognises the contents of a STEP file; `name` stands for it in the report.
    ///
    /// # Errors
    ///
    /// As for [`Self::read_file`].
    pub fn read_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Report, ReadError> {
        self.read(name, || Ok(bytes))
    }

    fn read(&self, name: &str, load: impl FnOnce() -> Result<Vec<u8>, Fault>) -> Result<Report, ReadError> {
        let run = || {
            let mut timings = Timings::default();
            let (mut bodies, warnings) =
                timed(&mut timings.reading, || read_bodies(&Document::parse(load()?)?))?;
            bodies.sort_by_cached_key(|body| {
                (!body.solid, body.name.clone(), place_key(body.bounds.centre(), body.bounds.diagonal()))
            });
            let bodies = bodies.into_iter().map(|body| self.recognize(&body, &mut timings)).collect();
            Ok(Report { file: name.into(), warnings, bodies, timings })
        };
        // The last defence: a defect that one file brings out must not cost the rest of a batch.
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
        let cause = match outcome {
            Ok(Ok(report)) => return Ok(report),
            Ok(Err::<_, Fault>(fault)) => fault.to_string(),
            Err(_) => "an internal error stopped the reading; please report it with this file".into(),
        };
        Err(ReadError { file: name.into(), cause })
    }

    fn recognize(&self, body: &brep::Body, timings: &mut Timings) -> Body {
        let graph = timed(&mut timings.graph, || Aag::new(body));
        let (last, inputs) = (self.packs.len().saturating_sub(1), OnceCell::new());
        for (place, rules) in self.packs.iter().enumerate().filter(|_| body.solid) {
            let model = self.model.as_ref().unwrap_or(&rules.model).as_ref();
            let read = |model: &Model| model.read(&Device::cpu(), inputs.get_or_init(|| Inputs::of(&graph)));
            // The network is spared for a pack that does not ask it and turns out not to suit.
            let early = timed(&mut timings.model, || model.filter(|_| rules.asks_network()).map(read));
            let (found, suits) =
                timed(&mut timings.rules, || find_features(rules, &graph, model.zip(early.as_ref())));
            if suits || place == last {
                let reading = timed(&mut timings.model, || early.or_else(|| model.map(read)));
                let check = model.zip(reading.as_ref()).map(|(model, reading)| CrossCheck {
                    graph: &graph,
                    model,
                    reading,
                });
                return timed(&mut timings.rules, || describe(&graph, rules.names(), found, check.as_ref()));
            }
        }
        describe(&graph, &[], Vec::new(), None)
    }
}

fn describe(
    graph: &Aag<'_>,
    rules: &[String],
    found: Vec<Found<'_>>,
    check: Option<&CrossCheck<'_>>,
) -> Body {
    let unmatched = check.map(|check| check.unmatched(&found)).unwrap_or_default();
    let in_features = found
        .iter()
        .flat_map(|feature| &feature.faces)
        .chain(unmatched.iter().flat_map(|instance| &instance.1));
    let (unexplained, faces) = (unexplained(graph, in_features), faces(graph, &found, check));
    let mut features = features::name_all(graph, found, |found| {
        check.map_or(Check::of(Status::RuleOnly), |check| check.check(found))
    });
    for (place, (class, faces)) in unmatched.into_iter().enumerate() {
        features.extend(
            check.map(|check| features::model_only(graph, place + 1, &check.model.class(class).name, faces)),
        );
    }
    let brep::Body { id, name, solid, .. } = graph.body;
    Body {
        id: *id,
        name: name.clone(),
        rules: rules.into(),
        solid: *solid,
        placements: placements(graph.body),
        faces,
        features,
        unexplained,
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

fn faces(graph: &Aag<'_>, found: &[Found<'_>], check: Option<&CrossCheck<'_>>) -> Vec<Face> {
    let classes = check.map(|check| check.classes(found)).unwrap_or_default();
    let describe = |id: brep::FaceId| {
        let (face, patch) = (graph.body.face(id), graph.patch_of(id));
        let class = check.zip(classes.get(patch.index()));
        Face {
            id: face.id,
            surface: face.surface.kind(),
            area: rounded(face.area, 6),
            class: class.map(|(check, &class)| check.model.class(class).name.clone()),
            confidence: class
                .map(|(check, class)| rounded(check.reading.chances(patch)[class.index()].into(), 3)),
            bottom: check.map(|check| check.reading.is_bottom(patch)),
        }
    };
    let mut faces: Vec<Face> = graph.body.face_ids().map(describe).collect();
    faces.sort_unstable_by_key(|face| face.id);
    faces
}

fn placements(body: &brep::Body) -> Vec<Placement> {
    let mut motions = body.placements.clone();
    motions
        .sort_by_key(|motion| [motion.translation, motion.z_axis, motion.x_axis].map(|v| place_key(v, 0.0)));
    let describe = |motion: glam::DAffine3| {
        let [x, y, z] =
            [motion.x_axis, motion.y_axis, motion.z_axis].map(|axis| axis.to_array().map(|c| rounded(c, 9)));
        Placement { origin: motion.translation.to_array().map(|c| rounded(c, 6)), x, y, z }
    };
    motions.into_iter().map(describe).collect()
}

/// The faces that are in no feature and not on the convex hull, with those that were not understood.
fn unexplained<'a>(graph: &Aag<'_>, in_features: impl Iterator<Item = &'a PatchId>) -> Vec<EntityId> {
    let mut explained = vec![false; graph.body.faces.len()];
    in_features.for_each(|patch| explained[patch.index()] = true);
    let left = graph
        .patch_ids()
        .filter(|&patch| !(explained[patch.index()] || graph.body.solid && graph.on_hull(patch)));
    let mut ids = features::entity_ids(graph, left);
    ids.extend(&graph.body.unread);
    ids.sort_unstable();
    ids
}
