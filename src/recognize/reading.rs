//! From a file's bytes to its bodies, each with its own tolerances, and to those of the files that it refers to.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::options::{Datums, Options};
use crate::brep::{Body, Reading};
use crate::graph::place_key;
use crate::math::format_number;
use crate::step::{
    self, Annotation, Document, EntityId, Fault, Omission, Pmi, Whereabouts, limits, printable,
};

pub(super) struct Part {
    pub body: Body,
    pub pmi: Option<Pmi>,
    /// The other file that holds it, from the folder of the first.
    pub file: Option<String>,
}

#[derive(Default)]
pub(super) struct Parts {
    /// The solids first, and then by name and place.
    pub parts: Vec<Part>,
    pub warnings: Vec<String>,
    /// Whether any part is not read, or not at its true size.
    pub is_incomplete: bool,
}

/// Without a `path`, references to other files are not followed.
pub(super) fn parts(bytes: Vec<u8>, path: Option<&Path>, options: &Options) -> Result<Parts, Fault> {
    let open = Vec::from_iter(path.and_then(|path| path.canonicalize().ok()));
    let mut all = Assembly { options, open, files_left: limits::LINKED_FILES }.read(bytes, path)?;
    if all.parts.is_empty() {
        let first = all.warnings.first().map(|warning| format!("; {warning}")).unwrap_or_default();
        return Err(Fault::Stopped(format!("it has no solid of its own, and refers to other files{first}")));
    }
    if let Some(Datums::Named(named)) = &options.datums
        && let Some((label, face)) =
            named.iter().find(|datum| all.parts.iter().all(|part| !faces_of(&part.body).contains(&datum.1)))
    {
        return Err(Fault::Stopped(format!("it has no face {face}, which was named as datum {label}")));
    }
    for body in all.parts.iter().map(|part| &part.body) {
        let mut scales = body.placements.iter().map(|motion| motion.x_axis.length());
        if let Some(scale) = scales.find(|scale| (scale - 1.0).abs() > 1e-6) {
            let scale = format_number(scale);
            all.warnings.push(format!(
                "body {} is used at {scale} times its size, and its sizes are given unscaled",
                body.id
            ));
            all.is_incomplete = true;
        }
    }
    Ok(all)
}

fn faces_of(body: &Body) -> FxHashSet<EntityId> {
    body.faces.iter().map(|face| face.id).collect()
}

struct Assembly<'a> {
    options: &'a Options,
    /// The files that are being read, each of which refers to the next.
    open: Vec<PathBuf>,
    files_left: usize,
}

impl Assembly<'_> {
    fn read(&mut self, bytes: Vec<u8>, path: Option<&Path>) -> Result<Parts, Fault> {
        let (mut all, omissions) = own_parts(bytes, self.options)?;
        for omission in omissions {
            let outcome = match (&omission.whereabouts, path) {
                (Whereabouts::File(file), Some(path)) => {
                    self.follow(path, file, &omission, &mut all).map_err(|why| format!(", {why}"))
                }
                _ => Err(String::new()),
            };
            if let Err(why) = outcome {
                all.warnings.push(omission.describe() + &why);
                all.is_incomplete = true;
            }
        }
        Ok(all)
    }

    /// Adds the parts of `file`, to which the file at `from` refers. The error says why it cannot.
    fn follow(
        &mut self,
        from: &Path,
        file: &str,
        omission: &Omission,
        all: &mut Parts,
    ) -> Result<(), String> {
        let file = file.replace('\\', "/");
        let path = in_folder_of(from, &file)?;
        if self.open.contains(&path) {
            return Err("which leads back to this file".into());
        }
        if self.files_left == 0 || self.open.len() >= limits::ASSEMBLY_DEPTH {
            return Err("and the assembly has too many files".into());
        }
        self.files_left -= 1;
        self.open.push(path.clone());
        let linked = step::load(&path).and_then(|bytes| self.read(bytes, Some(&path)));
        self.open.pop();
        let linked = linked.map_err(|fault| format!("where {fault}"))?;
        let uses = |parts: &Parts| parts.parts.iter().map(|part| part.body.placements.len()).sum::<usize>();
        if uses(all) + uses(&linked).saturating_mul(omission.placements.len()) > limits::PLACEMENTS {
            return Err("and the assembly has too many placements".into());
        }
        all.warnings
            .extend(linked.warnings.iter().map(|warning| format!("in {}: {warning}", printable(&file))));
        all.is_incomplete |= linked.is_incomplete;
        let folder = &file[..file.rfind('/').map_or(0, |slash| slash + 1)];
        for mut part in linked.parts {
            part.file = Some(part.file.map_or(file.clone(), |own| format!("{folder}{own}")));
            let within = std::mem::take(&mut part.body.placements);
            let placements =
                omission.placements.iter().flat_map(|&outer| within.iter().map(move |&inner| outer * inner));
            let place =
                all.parts.iter().position(|known| known.file == part.file && known.body.id == part.body.id);
            let place = place.unwrap_or_else(|| {
                all.parts.push(part);
                all.parts.len() - 1
            });
            all.parts[place].body.placements.extend(placements);
        }
        Ok(())
    }
}

/// The true path of `file`, if it is a plain file in or below the folder of `from`, links included.
fn in_folder_of(from: &Path, file: &str) -> Result<PathBuf, &'static str> {
    const OUTSIDE: &str = "which is not in or below this file's folder";
    let stays = |part: Component<'_>| matches!(part, Component::Normal(_) | Component::CurDir);
    if file.contains(':') || !Path::new(file).components().all(stays) {
        return Err(OUTSIDE);
    }
    let folder = from.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let [Ok(folder), Ok(path)] = [folder.canonicalize(), folder.join(file).canonicalize()] else {
        return Err("which is not beside this file");
    };
    match (path.starts_with(folder), path.is_file()) {
        (false, _) => Err(OUTSIDE),
        (true, false) => Err("which is no file"),
        (true, true) => Ok(path),
    }
}

fn own_parts(bytes: Vec<u8>, options: &Options) -> Result<(Parts, Vec<Omission>), Fault> {
    let document = Document::parse(bytes)?;
    let Reading { mut bodies, mut warnings, omissions } = Reading::of(&document)?;
    bodies.sort_by_cached_key(|body| {
        (!body.solid, body.name.clone(), place_key(body.bounds.centre(), body.bounds.diagonal()))
    });
    let pmi = read_pmi(&document, options, &mut warnings).filter(|_| !bodies.is_empty());
    let mut shares =
        pmi.map(|pmi| pmi.among(&bodies.iter().map(faces_of).collect::<Vec<_>>())).into_iter().flatten();
    let part = |body: Body| Part { body, pmi: shares.next().filter(|pmi| !pmi.is_empty()), file: None };
    Ok((Parts { parts: bodies.into_iter().map(part).collect(), warnings, is_incomplete: false }, omissions))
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
