//! Finds the text of one rule file, on disk or built in, and tells what it is to the packs.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

use super::built_in::{self, PACKS, PackFile, RELEASED, folder_of};
use super::diagnostic::RuleError;
use super::released::{Release, is_released_file, is_released_pack, released_as};
use super::source::{Span, suggestion};
use crate::step::{decode_unicode, with_plain_line_ends};

const MOST_BYTES: u64 = 1 << 20;
/// A folder that has these holds a copy of the packs.
const SIGNS_OF_PACKS: [&str; 2] = ["holes.ron", "holes/linings.ron"];

/// What a file is to the packs. A path is one among them, as in `holes/ends`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It has the text that is built in at this path.
    BuiltIn(&'static str),
    /// It has the text that an earlier release had by this name.
    Earlier(&'static str, Release),
    /// It is an edited or new file at this path, in a copy of the packs.
    Edited(String),
    Own,
}

impl Origin {
    fn of_text(text: &str) -> Option<Self> {
        let today = PACKS.iter().find(|file| file.contents.lines().eq(text.lines()));
        let earlier = || released_as(text).map(|(name, release)| Self::Earlier(name, release));
        today.map(|file| Self::BuiltIn(file.path)).or_else(earlier)
    }

    /// Its place among today's packs.
    pub fn path(&self) -> Option<&str> {
        match self {
            Self::BuiltIn(path) => Some(path),
            Self::Edited(path) => Some(path),
            Self::Earlier(..) | Self::Own => None,
        }
    }

    /// Its name or path, if it sees and shares names as the packs do. An edited pack is still a user's
    /// file, and so is one of the first release, whose names are all shared.
    pub fn as_pack(&self) -> Option<&str> {
        match self {
            Self::BuiltIn(name) | Self::Earlier(name, Release::Second) => Some(name),
            Self::Edited(path) if self.is_in_folder() => Some(path),
            _ => None,
        }
    }

    pub fn is_pack(&self) -> bool {
        self.as_pack().is_some()
    }

    pub fn is_in_folder(&self) -> bool {
        self.path().and_then(folder_of).is_some()
    }

    pub fn is_released(&self) -> bool {
        self.path().and_then(folder_of) == Some(RELEASED)
    }
}

/// Rule text, and the folder in which its imports are looked for first.
#[derive(Clone)]
pub(super) struct Located {
    pub whole: Span,
    pub folder: Option<PathBuf>,
    pub origin: Origin,
}

impl Located {
    pub fn built_in(file: PackFile) -> Self {
        Self { whole: file.whole(), folder: None, origin: Origin::BuiltIn(file.path) }
    }

    pub fn text(name: &str, text: &str) -> Self {
        let origin = Origin::of_text(text).unwrap_or(Origin::Own);
        Self { whole: Span::whole(name.into(), text.into()), folder: None, origin }
    }

    /// A file or pack that the user asks for.
    pub fn named(path: &Path) -> Result<Self, RuleError> {
        // A bare name means the pack, whatever the current folder holds.
        match path.to_str().filter(|_| path.extension().is_none()).and_then(built_in::named) {
            Some(file) => Ok(Self::built_in(file)),
            None => Self::read(&moved(path).unwrap_or_else(|| path.into()), None),
        }
    }

    /// What one of its imports means.
    pub fn import(&self, import: &Span) -> Result<Self, RuleError> {
        let name = import.text();
        let beside = self.folder.as_ref().map(|folder| folder.join(name));
        if let Some(path) = beside.and_then(|path| if path.is_file() { Some(path) } else { moved(&path) }) {
            let place = self.origin.path().and_then(|own| built_in::joined(own, name));
            return Self::read(&path, place.filter(|place| folder_of(place).is_some()));
        }
        let file = built_in::imported(self.origin.path().unwrap_or_default(), name).ok_or_else(|| {
            let advice =
                format!("give a path from this file's folder, or a built-in pack: {}", packs_like(name));
            import.error(format!("cannot find `{name}`")).advise(advice)
        })?;
        Ok(Self::built_in(file))
    }

    /// `place` is where among the packs its importer takes it to be.
    fn read(path: &Path, place: Option<String>) -> Result<Self, RuleError> {
        let whole = read(path)?;
        let edited = || place.or_else(|| place_in_copy(path)).map(Origin::Edited);
        let origin = Origin::of_text(whole.text()).or_else(edited).unwrap_or(Origin::Own);
        Ok(Self { whole, folder: path.parent().map(Path::to_owned), origin })
    }
}

/// Where a released file is now, if it is no longer at `path`.
fn moved(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?;
    let is_released = is_released_file(name.to_str()?.strip_suffix(".ron")?);
    let there = path.parent()?.join(RELEASED).join(name);
    (is_released && !path.exists() && there.is_file()).then_some(there)
}

/// The path of a file among the packs, if it is one of a copy of them or in one of that copy's folders.
fn place_in_copy(path: &Path) -> Option<String> {
    let is_copy = |folder: &Path| SIGNS_OF_PACKS.iter().all(|sign| folder.join(sign).is_file());
    let path = path.canonicalize().ok()?;
    let stem = path.file_stem()?.to_str()?;
    let folder = path.parent()?;
    if is_copy(folder) {
        return built_in::at(stem).map(|_| stem.into());
    }
    let subject = folder.file_name()?.to_str()?;
    let is_subject = PACKS.iter().any(|file| folder_of(file.path) == Some(subject));
    (is_subject && is_copy(folder.parent()?)).then(|| format!("{subject}/{stem}"))
}

fn packs_like(name: &str) -> String {
    let packs = PACKS.iter().map(|file| file.path).filter(|path| is_released_pack(path));
    suggestion(name.trim_end_matches(".ron"), packs)
}

/// Without each `folder/..`, so that a file has one name in messages however it was reached.
fn shortened(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for step in path.components() {
        match (step, short.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => drop(short.pop()),
            _ => short.push(step),
        }
    }
    short
}

fn read(path: &Path) -> Result<Span, RuleError> {
    let mut bytes = Vec::new();
    let opened = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if let Err(error) = opened {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let advice = format!("give the path of a rule file, or a built-in pack: {}", packs_like(&stem));
        let message = format!("the rule file cannot be read: {error}");
        return Err(RuleError::in_file(&path.display().to_string(), message).advise(advice));
    }
    let name = shortened(path).display().to_string();
    if bytes.len() as u64 > MOST_BYTES {
        return Err(RuleError::in_file(&name, format!("a rule file may have at most {MOST_BYTES} bytes")));
    }
    match String::from_utf8(decode_unicode(bytes)) {
        Ok(text) => Ok(Span::whole(name, with_plain_line_ends(&text))),
        Err(error) => {
            let at = error.utf8_error().valid_up_to();
            let span = Span::whole(name, String::from_utf8_lossy(error.as_bytes()).into_owned()).at(at, at);
            Err(span.error("the file is not UTF-8 or UTF-16 text").advise("save it again as UTF-8"))
        }
    }
}
