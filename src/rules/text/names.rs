//! Which definition a name means. That depends on the file in which the name stands.
//!
//! A file's own definition comes first, then those of other files that users wrote, then those of
//! the built-in packs. A pack sees only what it imports. So a user's name never clashes with one
//! that a pack gains later, and never changes what the pack finds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::rules::text::library::{FileId, Library};
use crate::rules::text::locate::Origin;
use crate::rules::text::source::{Source, Span};

struct File {
    source: Arc<Source>,
    imports: Vec<FileId>,
    origin: Origin,
}

/// The files of a rule set, and how they see each other.
#[derive(Default)]
pub(crate) struct Files {
    files: Vec<File>,
    shared: Vec<&'static str>,
}

impl Files {
    pub fn of(library: &Library) -> Self {
        let files = library.files.iter().map(|loaded| File {
            source: loaded.file.whole.source.clone(),
            imports: loaded.imports.clone(),
            origin: loaded.origin.clone(),
        });
        Self { files: files.collect(), shared: library.shared_names() }
    }

    /// The file in which a span stands; none for a setting or an expression from the command line.
    pub fn containing(&self, span: &Span) -> Option<FileId> {
        self.files.iter().position(|file| Arc::ptr_eq(&file.source, &span.source)).map(FileId::new)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.index()].source.name
    }

    pub fn is_pack(&self, file: FileId) -> bool {
        self.files[file.index()].origin.is_pack()
    }

    /// Whether it is a file of `released/`, whose names are not offered to those who have not used them.
    pub fn is_released(&self, file: FileId) -> bool {
        self.files[file.index()].origin.is_released()
    }

    pub fn imports(&self, file: FileId, other: FileId) -> bool {
        self.files[file.index()].imports.contains(&other)
    }

    /// Whether two files that both give a constant or a kind this name mean the same thing.
    pub fn share(&self, name: &str, a: FileId, b: FileId) -> bool {
        let is_of_packs = |file: FileId| self.files[file.index()].origin.path().is_some();
        self.is_pack(a) == self.is_pack(b) || is_of_packs(a) && is_of_packs(b) || self.shared.contains(&name)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Visibility {
    OwnFile,
    /// Also the files that are loaded after it.
    LaterFiles,
    AllFiles,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition<T> {
    pub file: FileId,
    pub visibility: Visibility,
    pub value: T,
}

/// The definitions of one sort of name, from all files.
pub(crate) struct Names<T>(FxHashMap<String, Vec<Definition<T>>>);

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Copy> Names<T> {
    pub fn add(&mut self, name: &str, definition: Definition<T>) {
        self.0.entry(name.into()).or_default().push(definition);
    }

    /// Every definition of a name, whoever can see it.
    pub fn all(&self, name: &str) -> &[Definition<T>] {
        self.0.get(name).map_or(&[], |definitions| definitions)
    }

    /// What a name means where it stands.
    pub fn resolve(&self, name: &Span, files: &Files) -> Option<T> {
        self.definition(name, files).map(|definition| definition.value)
    }

    pub fn definition(&self, name: &Span, files: &Files) -> Option<&Definition<T>> {
        let definitions = Some(self.all(name.text())).filter(|definitions| !definitions.is_empty())?;
        Self::seen_from(files.containing(name), definitions, files)
    }

    /// The names to suggest where `span` stands.
    pub fn offered<'a>(
        &'a self,
        span: &Span,
        files: &'a Files,
    ) -> impl Iterator<Item = &'a str> + use<'a, T> {
        let from = files.containing(span);
        let is_offered = move |all: &[Definition<T>]| {
            Self::seen_from(from, all, files).is_some_and(|definition| !files.is_released(definition.file))
        };
        self.0.iter().filter(move |(_, all)| is_offered(all)).map(|(name, _)| name.as_str())
    }

    fn seen_from<'a>(
        from: Option<FileId>,
        all: &'a [Definition<T>],
        files: &Files,
    ) -> Option<&'a Definition<T>> {
        let is_visible = |definition: &&Definition<T>| {
            from.is_none_or(|from| match definition.visibility {
                _ if from == definition.file => true,
                Visibility::OwnFile => false,
                _ if files.is_pack(from) => files.imports(from, definition.file),
                Visibility::LaterFiles => definition.file < from,
                Visibility::AllFiles => true,
            })
        };
        all.iter().filter(is_visible).max_by_key(|definition| {
            let is_earlier = from.is_none_or(|from| definition.file < from);
            let is_imported = from.is_some_and(|from| files.imports(from, definition.file));
            (
                from == Some(definition.file),
                is_earlier,
                !files.is_pack(definition.file),
                is_imported,
                files.is_released(definition.file),
                definition.file,
            )
        })
    }
}
