//! From a file's bytes to its bodies, each with its own tolerances.

use rustc_hash::FxHashSet;

use super::options::{Datums, Options};
use crate::brep::{Body, read_bodies};
use crate::graph::place_key;
use crate::step::{Annotation, Document, EntityId, Fault, Pmi};

type BodyWithPmi = (Body, Option<Pmi>);

/// The solids first, and then by name and place; with warnings.
pub(super) fn bodies(bytes: Vec<u8>, options: &Options) -> Result<(Vec<BodyWithPmi>, Vec<String>), Fault> {
    let document = Document::parse(bytes)?;
    let (mut bodies, mut warnings) = read_bodies(&document)?;
    bodies.sort_by_cached_key(|body| {
        (!body.solid, body.name.clone(), place_key(body.bounds.centre(), body.bounds.diagonal()))
    });
    let faces_of = |body: &Body| body.faces.iter().map(|face| face.id).collect::<FxHashSet<EntityId>>();
    if let Some(Datums::Named(named)) = &options.datums
        && let Some((label, face)) =
            named.iter().find(|datum| bodies.iter().all(|body| !faces_of(body).contains(&datum.1)))
    {
        return Err(Fault::Stopped(format!("it has no face {face}, which was named as datum {label}")));
    }
    let pmi = read_pmi(&document, options, &mut warnings);
    let mut shares =
        pmi.map(|pmi| pmi.among(&bodies.iter().map(faces_of).collect::<Vec<_>>())).into_iter().flatten();
    let with_pmi = |body: Body| (body, shares.next().filter(|pmi| !pmi.is_empty()));
    Ok((bodies.into_iter().map(with_pmi).collect(), warnings))
}

fn read_pmi(document: &Document, options: &Options, warnings: &mut Vec<String>) -> Option<Pmi> {
    match Annotation::of(document) {
        Annotation::None => {}
        Annotation::Drawn => warnings.push(
            "the file's annotations (PMI) are only drawn, so no tolerance or datum can be read from them; \
             export it as AP242 with semantic PMI"
                .into(),
        ),
        Annotation::Semantic if options.ignores_pmi => {
            warnings.push("the file has tolerances or datums of its own (PMI); they were not applied".into());
        }
        Annotation::Semantic => return Some(Pmi::read(document, warnings)),
    }
    None
}
