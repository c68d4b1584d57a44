//! The rule packs that come with the program, and the parts of their examples.

use super::diagnostic::Problems;
use super::file::RuleFile;
use super::released::is_released_pack;
use super::source::Span;
use crate::rules::RuleSet;

/// A file of `rules/`.
pub(crate) struct BuiltIn<T: ?Sized + 'static> {
    /// From its table's folder and without its extension, as in `holes/ends`.
    pub path: &'static str,
    pub contents: &'static T,
}

pub(crate) type PackFile = &'static BuiltIn<str>;

/// Each rule file in `rules/` and its folders, in the order of their paths.
pub(crate) static FILES: &[BuiltIn<str>] = include!(concat!(env!("OUT_DIR"), "/packs.rs"));

// The unit tests add a released file of their own.
#[cfg(test)]
pub(crate) use crate::rules::tests::released::PACKS;
#[cfg(not(test))]
pub(crate) use FILES as PACKS;

/// Each file in `rules/parts/`.
pub(crate) static PARTS: &[BuiltIn<[u8]>] = include!(concat!(env!("OUT_DIR"), "/parts.rs"));

/// The packs that a body may be given, in the order in which they are tried.
pub(crate) const CHOICES: [&str; 3] = ["sheet_metal", "aerospace", "machining"];

/// The folder of what only earlier releases had. No pack imports from it.
pub(crate) const RELEASED: &str = "released";

fn path_of(part: &str) -> String {
    format!("parts/{part}.stpz")
}

/// By its path from a pack, or from a file in one of their folders.
pub(crate) fn part(path: &str) -> Option<&'static [u8]> {
    let path = path.trim_start_matches("../");
    PARTS.iter().find(|part| path_of(part.path) == path).map(|part| part.contents)
}

/// The folder of a path among the packs; none at the top.
pub(crate) fn folder_of(path: &str) -> Option<&str> {
    path.rsplit_once('/').map(|(folder, _)| folder)
}

/// The path among the packs that an import in the file at `from` names, unless it leads out of them.
pub(super) fn joined(from: &str, import: &str) -> Option<String> {
    let mut steps: Vec<&str> = folder_of(from).into_iter().flat_map(|folder| folder.split('/')).collect();
    for step in import.trim_end_matches(".ron").split('/') {
        match step {
            "" => return None,
            "." => {}
            ".." => drop(steps.pop()?),
            _ => steps.push(step),
        }
    }
    Some(steps.join("/"))
}

pub(super) fn at(path: &str) -> Option<PackFile> {
    let place = PACKS.binary_search_by_key(&path, |file| file.path).ok()?;
    PACKS.get(place)
}

/// What a name means in a user's file: a path from the top, or else a file that was released there.
pub(super) fn named(name: &str) -> Option<PackFile> {
    let name = name.trim_end_matches(".ron");
    at(name).or_else(|| at(&format!("{RELEASED}/{name}")))
}

/// What an import means in the file at `from`.
pub(super) fn imported(from: &str, import: &str) -> Option<PackFile> {
    joined(from, import).and_then(|path| at(&path)).or_else(|| named(import))
}

impl BuiltIn<str> {
    pub fn is_top(&self) -> bool {
        folder_of(self.path).is_none()
    }

    pub fn is_released(&self) -> bool {
        folder_of(self.path) == Some(RELEASED)
    }

    pub fn whole(&self) -> Span {
        Span::whole(format!("{}.ron", self.path), self.contents.into())
    }

    pub fn parse(&self) -> Option<RuleFile> {
        RuleFile::parse(self.whole(), &mut Problems::default())
    }

    fn imports(&self) -> Vec<PackFile> {
        let imports = self.parse().map(|file| file.imports).unwrap_or_default();
        imports.iter().filter_map(|import| imported(self.path, import.text())).collect()
    }

    /// This file and all that it imports, directly or by way of files that are `followed`.
    pub fn reach(&'static self, followed: impl Fn(PackFile) -> bool) -> Vec<PackFile> {
        let mut reached = vec![self];
        let mut waiting = self.imports();
        while let Some(file) = waiting.pop() {
            if reached.iter().all(|known| known.path != file.path) {
                reached.push(file);
                waiting.extend(if followed(file) { file.imports() } else { Vec::new() });
            }
        }
        reached
    }
}

/// A pack to import for a kind or a public function of this name.
pub(crate) fn pack_with(name: &str) -> Option<&'static str> {
    let has_name = |file: &PackFile| {
        file.parse().is_some_and(|file| file.makes_kind(name) || file.defines_function(name))
    };
    let holders = PACKS.iter().filter(|file| !file.is_released() && file.contents.contains(name));
    let file =
        holders.filter(has_name).min_by_key(|file| (!is_released_pack(file.path), file.contents.len()))?;
    if file.is_top() && is_released_pack(file.path) {
        return Some(file.path);
    }
    // A pack that is made of the file is the name that stays.
    let has_file = |files: Vec<PackFile>| files.iter().any(|other| other.path == file.path);
    let packs = || PACKS.iter().filter(|pack| is_released_pack(pack.path));
    let direct = packs().filter(|pack| has_file(pack.imports())).min_by_key(|pack| pack.contents.len());
    let indirect = || packs().find(|pack| has_file(pack.reach(|_| true)));
    Some(direct.or_else(indirect).unwrap_or(file).path)
}

impl RuleSet {
    /// The built-in packs and the parts of their examples, each by its path from the packs' folder.
    pub fn built_in_files() -> impl Iterator<Item = (String, &'static [u8])> {
        let packs = PACKS.iter().map(|file| (format!("{}.ron", file.path), file.contents.as_bytes()));
        packs.chain(PARTS.iter().map(|part| (path_of(part.path), part.contents)))
    }
}
