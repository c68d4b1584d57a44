//! Gathers rule files with all that they import, each once.

use std::path::{Path, PathBuf};

use super::built_in::{self, PackFile};
use super::diagnostic::{Problems, RuleError};
use super::file::RuleFile;
use super::locate::{Located, Origin};
use super::on_demand::{Demand, Extra};
use super::released::{is_released_pack, shared_names};
use super::source::Span;
use crate::math::index_type;
use crate::model::Model;

const MOST_DEPTH: usize = 64;

index_type!(
    /// A file's place in its library.
    FileId
);

#[derive(Clone, Debug)]
pub(crate) enum Request {
    Path(PathBuf),
    Text { name: String, text: String },
}

pub(crate) struct Loaded {
    pub file: RuleFile,
    /// The files that this one imports, directly or not.
    pub imports: Vec<FileId>,
    /// Those of them that it names itself.
    named: Vec<FileId>,
    pub origin: Origin,
    /// Whether it was asked for, or imported by a file that is no pack.
    named_by_user: bool,
    pub folder: Option<PathBuf>,
    /// Whether it was asked for, and not only imported.
    pub requested: bool,
}

impl Loaded {
    fn is_whole_pack(&self) -> bool {
        !self.origin.is_in_folder() && is_released_pack(&stem_of(&self.file.whole))
    }
}

#[derive(Default)]
pub(crate) struct Library {
    pub names: Vec<String>,
    /// Each file once, after those that it imports.
    pub files: Vec<Loaded>,
    /// Whether a file could not be read, so that any name may be missing.
    pub has_gaps: bool,
}

/// What one gathering shows that the next must do otherwise.
#[derive(Default)]
struct Corrections {
    /// The names whose copies from an earlier release give way to today's files.
    outdated: Vec<&'static str>,
    /// The edited copies that stand in for their built-in files.
    edited: Vec<Located>,
    extras: Vec<Extra>,
}

impl Corrections {
    /// Gives whether the library has shown any that are new.
    fn learn(&mut self, library: &Library, demand: &Demand) -> bool {
        let before = self.count();
        for loaded in &library.files {
            match &loaded.origin {
                Origin::Earlier(name, _) if !self.outdated.contains(name) && library.has_successor(name) => {
                    self.outdated.push(name);
                }
                Origin::Edited(path) if self.edited_at(path).is_none() && library.has_unedited(path) => {
                    let Loaded { file, folder, origin, .. } = loaded;
                    self.edited.push(Located {
                        whole: file.whole.clone(),
                        folder: folder.clone(),
                        origin: origin.clone(),
                    });
                }
                _ => {}
            }
        }
        // What is missing can be told only once the files are settled.
        if self.count() == before {
            for extra in library.extras(demand) {
                if self.extras.iter().all(|known| !known.is_same(&extra)) {
                    self.extras.push(extra);
                }
            }
        }
        self.count() > before
    }

    fn count(&self) -> usize {
        self.outdated.len() + self.edited.len() + self.extras.len()
    }

    fn edited_at(&self, path: &str) -> Option<&Located> {
        self.edited.iter().find(|edited| edited.origin.path() == Some(path))
    }

    /// The file to load in the place of one. `open` are the files whose imports have led to it.
    fn apply(&self, located: Located, open: &[Span]) -> Located {
        let today = match located.origin {
            Origin::Earlier(name, _) if self.outdated.contains(&name) => built_in::named(name),
            _ => None,
        };
        let located = today.map_or(located, Located::built_in);
        let Origin::BuiltIn(path) = located.origin else { return located };
        // An edited copy may import the very file that it was made from.
        let edited =
            self.edited_at(path).filter(|edited| open.iter().all(|file| !file.reads_as(&edited.whole)));
        edited.cloned().unwrap_or(located)
    }

    /// The released files to load before a file, or with none after all files.
    fn extras_of(&self, file: Option<&Span>) -> Vec<PackFile> {
        self.extras.iter().filter(|extra| extra.is_for(file)).map(|extra| extra.file).collect()
    }
}

impl Library {
    /// A pack and a copy of it on disk are one file. Where both are loaded, an edited copy takes the
    /// built-in file's place, and a copy from an earlier release gives way to it.
    pub fn gather(requests: &[Request], demand: &Demand, problems: &mut Problems) -> Self {
        let mut corrections = Corrections::default();
        loop {
            let gathering =
                Gathering { library: Self::default(), corrections: &corrections, open: Vec::new(), problems };
            let library = gathering.of(requests);
            if !corrections.learn(&library, demand) {
                return library;
            }
        }
    }

    /// Whether today's file of a released name is loaded, or one that its contents have moved to.
    fn has_successor(&self, name: &str) -> bool {
        let Some(today) = built_in::named(name) else { return false };
        let has_moved = today.is_released() && self.files.iter().any(|loaded| loaded.origin.is_in_folder());
        let is_heir = |file: &PackFile| !file.is_top() && self.has(file);
        self.has(today) || has_moved && today.reach(|file| file.is_released()).iter().any(is_heir)
    }

    /// Whether a built-in file is loaded, or an edited copy of it.
    pub(super) fn has(&self, file: PackFile) -> bool {
        self.files.iter().any(|loaded| loaded.origin.path() == Some(file.path))
    }

    fn has_unedited(&self, path: &str) -> bool {
        self.files.iter().any(|loaded| matches!(loaded.origin, Origin::BuiltIn(own) if own == path))
    }

    /// A pack is asked for with the files that it is made of, and a released name with those that it stands for.
    fn request(&mut self, file: FileId) {
        let loaded = &self.files[file.index()];
        let mut parts = Vec::new();
        if loaded.origin.is_released() {
            parts.extend(loaded.named.iter().filter(|&&id| self.is_of_subject(id)));
        } else if loaded.is_whole_pack() {
            let packs = loaded.imports.iter().filter(|id| self.files[id.index()].is_whole_pack());
            let of_others: Vec<FileId> =
                packs.flat_map(|&id| self.files[id.index()].imports.iter().copied().chain([id])).collect();
            parts.extend(loaded.imports.iter().filter(|id| !of_others.contains(id)));
        }
        for part in parts.into_iter().chain([file]) {
            self.files[part.index()].requested = true;
        }
        self.files[file.index()].named_by_user = true;
    }

    fn is_of_subject(&self, file: FileId) -> bool {
        let origin = &self.files[file.index()].origin;
        origin.is_in_folder() && !origin.is_released()
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &Loaded)> {
        self.files.iter().enumerate().map(|(place, loaded)| (FileId::new(place), loaded))
    }

    pub fn has_constant(&self, name: &str) -> bool {
        self.files.iter().any(|loaded| loaded.file.has_constant(name))
    }

    /// The constants and kinds that the user's files share with the packs.
    pub fn shared_names(&self) -> Vec<&'static str> {
        let named = self.files.iter().filter(|loaded| loaded.named_by_user);
        named.filter_map(|loaded| loaded.origin.as_pack()).flat_map(shared_names).collect()
    }

    /// The model of the last file that names one: a built-in, or a path from that file's folder.
    pub fn model(&self) -> Result<Option<Model>, RuleError> {
        let named =
            self.files.iter().rev().find_map(|loaded| Some((loaded.file.model.as_ref()?, &loaded.folder)));
        let load = |(name, folder): (&Span, &Option<PathBuf>)| {
            let folder = folder.as_deref().filter(|_| !Model::is_built_in(name.text()));
            Model::load(folder.unwrap_or(Path::new("")).join(name.text())).map_err(|error| {
                name.error(error.to_string())
                    .advise("name a built-in model, or give a path from this file's folder")
            })
        };
        named.map(load).transpose()
    }
}

/// One pass through the requests and their imports.
struct Gathering<'a> {
    library: Library,
    corrections: &'a Corrections,
    /// The files whose imports have led here.
    open: Vec<Span>,
    problems: &'a mut Problems,
}

impl Gathering<'_> {
    fn of(mut self, requests: &[Request]) -> Library {
        for request in requests {
            let located = match request {
                Request::Text { name, text } => Ok(Located::text(name, text)),
                Request::Path(path) => Located::named(path),
            };
            let Some(located) = self.problems.note(located) else { continue };
            let name = stem_of(&located.whole);
            if let Some(file) = self.add(located, None) {
                self.library.request(file);
            }
            if !self.library.names.contains(&name) {
                self.library.names.push(name);
            }
        }
        for file in self.corrections.extras_of(None) {
            self.add(Located::built_in(file), None);
        }
        self.library
    }

    /// Files are told apart by their text, so a pack and a copy of it on disk are one. `import` is what named it.
    fn add(&mut self, located: Located, import: Option<&Span>) -> Option<FileId> {
        let located = self.corrections.apply(located, &self.open);
        let known = self.library.iter().find(|(_, loaded)| loaded.file.whole.reads_as(&located.whole));
        let id = known.map(|(id, _)| id).or_else(|| self.add_new(located, import));
        self.library.has_gaps |= id.is_none();
        id
    }

    fn add_new(&mut self, located: Located, import: Option<&Span>) -> Option<FileId> {
        let no_circle = self.refuse_circle(&located.whole, import);
        self.problems.note(no_circle)?;
        let file = RuleFile::parse(located.whole.clone(), self.problems)?;
        self.open.push(located.whole.clone());
        let mut named = Vec::new();
        for import in &file.imports {
            match self.problems.note(located.import(import)) {
                Some(next) => named.extend(self.add(next, Some(import))),
                None => self.library.has_gaps = true,
            }
        }
        let mut imports = named.clone();
        for extra in self.corrections.extras_of(Some(&located.whole)) {
            imports.extend(self.add(Located::built_in(extra), None));
        }
        self.open.pop();

        let files = &mut self.library.files;
        for id in &named {
            files[id.index()].named_by_user |= !located.origin.is_pack();
        }
        let indirect: Vec<FileId> =
            imports.iter().flat_map(|id| &files[id.index()].imports).copied().collect();
        imports.extend(indirect);
        imports.sort_unstable();
        imports.dedup();
        let Located { folder, origin, .. } = located;
        files.push(Loaded { file, imports, named, origin, named_by_user: false, folder, requested: false });
        Some(FileId::new(files.len() - 1))
    }

    fn refuse_circle(&self, next: &Span, import: Option<&Span>) -> Result<(), RuleError> {
        if self.open.len() <= MOST_DEPTH && self.open.iter().all(|file| !file.reads_as(next)) {
            return Ok(());
        }
        let path: Vec<&str> = self.open.iter().chain([next]).map(|file| file.source.name.as_str()).collect();
        let error =
            import.unwrap_or(next).error(format!("the imports go round in a circle: {}", path.join(" → ")));
        Err(error.advise("move what the files share into one that imports neither"))
    }
}

fn stem_of(file: &Span) -> String {
    Path::new(&file.source.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
