//! Finds rule files on disk or among the built-in packs, with all that they import.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::math::index_type;
use crate::model::Model;
use crate::rules::text::built_in::PACKS;
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::RuleFile;
use crate::rules::text::released::{is_released_pack, released_as};
use crate::rules::text::source::{Span, suggestion};
use crate::step::{decode_unicode, with_plain_line_ends};

const MOST_BYTES: u64 = 1 << 20;
const MOST_DEPTH: usize = 32;

index_type!(
    /// A file's place in its library.
    FileId
);

#[derive(Clone, Debug)]
pub(crate) enum Request {
    Path(PathBuf),
    Text { name: String, text: String },
}

/// Rule text, and the folder in which its imports are looked for first.
struct Located {
    whole: Span,
    folder: Option<PathBuf>,
}

pub(crate) struct Loaded {
    pub file: RuleFile,
    /// The files that this one imports, directly or not.
    pub imports: Vec<FileId>,
    /// The built-in pack that has this text, if one has.
    pub pack: Option<&'static str>,
    /// Whether it was asked for, or imported by a file that is no pack.
    pub named_by_user: bool,
    pub folder: Option<PathBuf>,
    /// Whether it was asked for, and not only imported.
    pub requested: bool,
}

#[derive(Default)]
pub(crate) struct Library {
    pub names: Vec<String>,
    /// Each file once, after those that it imports.
    pub files: Vec<Loaded>,
    /// Whether a file could not be read, so that any name may be missing.
    pub has_gaps: bool,
    /// The packs that stand in for their copies from an earlier release.
    outdated: Vec<&'static str>,
}

impl Library {
    /// A pack and a copy of it on disk are one file. That also holds for a copy from an earlier release,
    /// which gives way to today's pack where both are loaded, and is left as it is elsewhere.
    pub fn gather(requests: &[Request], problems: &mut Problems) -> Self {
        let library = Self::default().with(requests, problems);
        let copies = library.files.iter().filter(|loaded| loaded.pack.is_none());
        let mut outdated: Vec<&str> = copies.filter_map(|copy| released_as(copy.file.whole.text())).collect();
        outdated.retain(|&name| library.files.iter().any(|loaded| loaded.pack == Some(name)));
        if outdated.is_empty() {
            library
        } else {
            Self { outdated, ..Self::default() }.with(requests, problems)
        }
    }

    fn with(self, requests: &[Request], problems: &mut Problems) -> Self {
        let mut library = self;
        for request in requests {
            let located = match request {
                Request::Text { name, text } => {
                    Ok(Located { whole: Span::whole(name.clone(), text.clone()), folder: None })
                }
                Request::Path(path) => match pack(path) {
                    // A bare name means the pack, whatever the current folder holds.
                    Some(pack) if path.extension().is_none() => Ok(pack),
                    _ => read(path),
                },
            };
            let Some(located) = problems.note(located) else { continue };
            let name = stem_of(&located.whole);
            match library.add(located, &mut Vec::new(), problems) {
                Some(file) => library.request(file),
                None => library.has_gaps = true,
            }
            if !library.names.contains(&name) {
                library.names.push(name);
            }
        }
        library
    }

    /// A released pack is asked for with the files that it is made of.
    fn request(&mut self, file: FileId) {
        let loaded = &mut self.files[file.index()];
        (loaded.requested, loaded.named_by_user) = (true, true);
        if !is_released_pack(&stem_of(&loaded.file.whole)) {
            return;
        }
        let imports = loaded.imports.clone();
        let packs = imports.iter().map(|id| (*id, &self.files[id.index()]));
        let packs = packs.filter(|pack| is_released_pack(&stem_of(&pack.1.file.whole)));
        let of_others: Vec<FileId> =
            packs.flat_map(|(id, pack)| pack.imports.iter().copied().chain([id])).collect();
        for part in imports.iter().filter(|id| !of_others.contains(id)) {
            self.files[part.index()].requested = true;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &Loaded)> {
        self.files.iter().enumerate().map(|(place, loaded)| (FileId::new(place), loaded))
    }

    pub fn has_constant(&self, name: &str) -> bool {
        self.files.iter().flat_map(|loaded| &loaded.file.constants).any(|constant| constant.0.text() == name)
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

    /// Files are told apart by their text, so a pack and a copy of it on disk are one.
    fn add(&mut self, located: Located, open: &mut Vec<Span>, problems: &mut Problems) -> Option<FileId> {
        let outdated = self.outdated.iter().find(|&&name| released_as(located.whole.text()) == Some(name));
        let located = outdated.and_then(|name| pack(Path::new(name))).unwrap_or(located);
        if let Some(known) = self.files.iter().position(|loaded| same(&loaded.file.whole, &located.whole)) {
            return Some(FileId::new(known));
        }
        let file = RuleFile::parse(located.whole.clone(), problems)?;
        let pack =
            PACKS.iter().find(|pack| pack.1.lines().eq(located.whole.text().lines())).map(|pack| pack.0);
        let mut imports = Vec::new();
        open.push(located.whole);
        for import in &file.imports {
            let next = problems.note(locate(import, located.folder.as_deref(), open));
            match next.and_then(|next| self.add(next, open, problems)) {
                Some(id) => {
                    let imported = &mut self.files[id.index()];
                    imported.named_by_user |= pack.is_none();
                    imports.extend(imported.imports.iter().copied().chain([id]));
                }
                None => self.has_gaps = true,
            }
        }
        open.pop();
        imports.sort_unstable();
        imports.dedup();
        self.files.push(Loaded {
            file,
            imports,
            pack,
            named_by_user: false,
            folder: located.folder,
            requested: false,
        });
        Some(FileId::new(self.files.len() - 1))
    }
}

fn stem_of(file: &Span) -> String {
    Path::new(&file.source.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn same(a: &Span, b: &Span) -> bool {
    a.text().lines().eq(b.text().lines())
}

/// `open` are the files whose imports have led here.
fn locate(import: &Span, folder: Option<&Path>, open: &[Span]) -> Result<Located, RuleError> {
    let beside = folder.map(|folder| folder.join(import.text()));
    let next = match (beside.filter(|path| path.is_file()), pack(Path::new(import.text()))) {
        (Some(path), _) => read(&path)?,
        (None, Some(pack)) => pack,
        (None, None) => {
            let advice = format!(
                "give a path from this file's folder, or a built-in pack: {}",
                packs_like(import.text())
            );
            return Err(import.error(format!("cannot find `{}`", import.text())).advise(advice));
        }
    };
    if open.len() > MOST_DEPTH || open.iter().any(|other| same(other, &next.whole)) {
        let path: Vec<&str> = open.iter().chain([&next.whole]).map(|s| s.source.name.as_str()).collect();
        let error = import.error(format!("the imports go round in a circle: {}", path.join(" → ")));
        return Err(error.advise("move what the files share into one that imports neither"));
    }
    Ok(next)
}

fn pack(path: &Path) -> Option<Located> {
    let wanted = path.to_str()?;
    let (name, text) = PACKS.iter().copied().find(|(name, _)| *name == wanted.trim_end_matches(".ron"))?;
    Some(Located { whole: Span::whole(format!("{name}.ron"), text.into()), folder: None })
}

fn packs_like(name: &str) -> String {
    suggestion(
        name.trim_end_matches(".ron"),
        PACKS.iter().map(|pack| pack.0).filter(|pack| is_released_pack(pack)),
    )
}

fn read(path: &Path) -> Result<Located, RuleError> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    let opened = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if let Err(error) = opened {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let advice = format!("give the path of a rule file, or a built-in pack: {}", packs_like(&stem));
        return Err(
            RuleError::in_file(&name, format!("the rule file cannot be read: {error}")).advise(advice)
        );
    }
    if bytes.len() as u64 > MOST_BYTES {
        return Err(RuleError::in_file(&name, format!("a rule file may have at most {MOST_BYTES} bytes")));
    }
    match String::from_utf8(decode_unicode(bytes)) {
        Ok(text) => {
            let text = with_plain_line_ends(&text);
            Ok(Located { whole: Span::whole(name, text), folder: path.parent().map(Path::to_owned) })
        }
        Err(error) => {
            let at = error.utf8_error().valid_up_to();
            let span = Span::whole(name, String::from_utf8_lossy(error.as_bytes()).into_owned()).at(at, at);
            Err(span.error("the file is not UTF-8 or UTF-16 text").advise("save it again as UTF-8"))
        }
    }
}
