//! The rule packs that come with the program, and the parts of their examples.

use super::diagnostic::Problems;
use super::file::RuleFile;
use super::released::is_released_pack;
use super::source::Span;
use crate::rules::RuleSet;

/// The name and the text of each file in `rules/`.
pub(crate) const PACKS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/packs.rs"));

/// The name and the bytes of each file in `rules/parts/`.
pub(crate) const PARTS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/parts.rs"));

/// The packs that a body may be given, in the order in which they are tried.
pub(crate) const CHOICES: [&str; 3] = ["sheet_metal", "aerospace", "machining"];

fn path_of(part: &str) -> String {
    format!("parts/{part}.stpz")
}

pub(crate) fn part(path: &str) -> Option<&'static [u8]> {
    PARTS.iter().find(|part| path_of(part.0) == path).map(|part| part.1)
}

/// A pack that makes a kind or has a public function of this name; of several, a released one, and then
/// the shortest.
pub(crate) fn pack_with(name: &str) -> Option<&'static str> {
    let has_name = |pack: &&(&str, &str)| {
        let file = RuleFile::parse(Span::whole(pack.0.into(), pack.1.into()), &mut Problems::default());
        file.is_some_and(|file| {
            file.rules.iter().any(|rule| rule.kind.text() == name)
                || file.functions.iter().any(|function| function.0.text().split('(').next() == Some(name))
        })
    };
    let holders = PACKS.iter().filter(|pack| pack.1.contains(name)).filter(has_name);
    let file = holders.min_by_key(|pack| (!is_released_pack(pack.0), pack.1.len()))?.0;
    // A released pack that imports the file is the better known name.
    let is_whole =
        |pack: &&(&str, &str)| is_released_pack(pack.0) && pack.1.contains(&format!("\"{file}.ron\""));
    let whole =
        PACKS.iter().filter(is_whole).min_by_key(|pack| pack.1.len()).filter(|_| !is_released_pack(file));
    Some(whole.map_or(file, |pack| pack.0))
}

impl RuleSet {
    /// The built-in packs and the parts of their examples, each by its path from the packs' folder.
    pub fn built_in_files() -> impl Iterator<Item = (String, &'static [u8])> {
        let packs = PACKS.iter().map(|(name, text)| (format!("{name}.ron"), text.as_bytes()));
        packs.chain(PARTS.iter().map(|(name, bytes)| (path_of(name), *bytes)))
    }
}
