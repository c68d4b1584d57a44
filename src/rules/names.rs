//! Which definition a name means. That depends on the file in which the name stands.
//!
//! A file's own definition comes first, then those of other files that users wrote, then those of
//! the built-in packs. A pack sees only what it imports. So a user's name never clashes with one
//! that a pack gains later, and never changes what the pack finds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library::{FileId, Library};
use super::source::{Source, Span};

/// The constants and kinds of the packs of format version 1, each with the packs that it imported.
/// A user's file that gives one of these names changes the pack's constant, or adds to its kind.
/// This table never grows: a later name that a user also gives is the user's own.
#[rustfmt::skip]
const SHARED_NAMES: [(&str, &[&str], &[&str]); 8] = [
    ("aerospace", &["corners", "patterns"], &[
        "max_wall", "parallel", "min_overlap", "need_root_fillets", "min_height", "min_length", "min_width",
        "wall", "upright", "rib", "flange", "web", "pocket"]),
    ("blank", &[], &["max_gauge", "min_sides", "max_stray", "blank"]),
    ("corners", &["fillets"], &[]),
    ("fillets", &[], &["max_fillet", "max_sheet", "blend_spread", "bend_skins", "fillet"]),
    ("holes", &[], &["min_bore_sweep", "min_step_sweep", "groove", "hole"]),
    ("machining", &["corners", "patterns"], &[
        "min_agreement", "lift", "chamfer", "boss", "piece", "cut", "pocket", "passage", "slot", "step", "bore"]),
    ("patterns", &["holes"], &["pattern_slack", "like_holes", "hole_grid", "bolt_circle", "coaxial_holes"]),
    ("sheet_metal", &["blank", "patterns"], &[
        "k_factor", "max_bend", "max_relief", "opening", "collar", "dimple", "bead", "emboss", "bridge", "louvre",
        "slot", "cutout", "fold", "hinge", "bend", "gusset", "bay", "relief", "notch", "tab", "fillet", "chamfer",
        "sheet"]),
];

/// The shared names that come with a pack. One that is newer than the table may have any of them.
fn shared_names(pack: &str) -> Vec<&'static str> {
    match SHARED_NAMES.iter().find(|known| known.0 == pack) {
        Some((_, imports, own)) => {
            imports.iter().flat_map(|import| shared_names(import)).chain(own.iter().copied()).collect()
        }
        None => SHARED_NAMES.iter().flat_map(|known| known.2).copied().collect(),
    }
}

struct File {
    source: Arc<Source>,
    imports: Vec<FileId>,
    is_pack: bool,
}

/// The files of a rule set, and how they see each other.
#[derive(Default)]
pub(super) struct Files {
    files: Vec<File>,
    shared: Vec<&'static str>,
}

impl Files {
    pub fn of(library: &Library) -> Self {
        let named_by_user = library.files.iter().filter(|loaded| loaded.named_by_user);
        let files = library.files.iter().map(|loaded| File {
            source: loaded.file.whole.source.clone(),
            imports: loaded.imports.clone(),
            is_pack: loaded.pack.is_some(),
        });
        Self {
            files: files.collect(),
            shared: named_by_user.filter_map(|loaded| loaded.pack).flat_map(shared_names).collect(),
        }
    }

    /// The file in which a span stands; none for a setting or an expression from the command line.
    pub fn containing(&self, span: &Span) -> Option<FileId> {
        self.files.iter().position(|file| Arc::ptr_eq(&file.source, &span.source)).map(FileId::new)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.index()].source.name
    }

    pub fn is_pack(&self, file: FileId) -> bool {
        self.files[file.index()].is_pack
    }

    pub fn imports(&self, file: FileId, other: FileId) -> bool {
        self.files[file.index()].imports.contains(&other)
    }

    /// Whether two files that both give a constant or a kind this name mean the same thing.
    pub fn share(&self, name: &str, a: FileId, b: FileId) -> bool {
        self.is_pack(a) == self.is_pack(b) || self.shared.contains(&name)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Definition<T> {
    pub file: FileId,
    /// Whether only its own file sees it.
    pub is_private: bool,
    pub value: T,
}

/// The definitions of one sort of name, from all files.
pub(super) struct Names<T>(FxHashMap<String, Vec<Definition<T>>>);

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
        let definitions = Some(self.all(name.text())).filter(|definitions| !definitions.is_empty())?;
        Self::seen_from(files.containing(name), definitions, files).map(|definition| definition.value)
    }

    /// The names that mean something where `span` stands, with their meanings.
    pub fn visible<'a>(
        &'a self,
        span: &Span,
        files: &'a Files,
    ) -> impl Iterator<Item = (&'a str, T)> + use<'a, T> {
        let from = files.containing(span);
        (self.0.iter())
            .filter_map(move |(name, all)| Some((name.as_str(), Self::seen_from(from, all, files)?.value)))
    }

    fn seen_from<'a>(
        from: Option<FileId>,
        all: &'a [Definition<T>],
        files: &Files,
    ) -> Option<&'a Definition<T>> {
        let is_visible = |definition: &&Definition<T>| {
            from.is_none_or(|from| {
                from == definition.file
                    || !definition.is_private
                        && (!files.is_pack(from) || files.imports(from, definition.file))
            })
        };
        all.iter().filter(is_visible).max_by_key(|definition| {
            let is_earlier = from.is_none_or(|from| definition.file < from);
            (from == Some(definition.file), !files.is_pack(definition.file), is_earlier, definition.file)
        })
    }
}
