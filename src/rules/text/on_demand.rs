//! Which files of `released/` a library needs: those with names that the user gives and nothing else has.

use rustc_hash::FxHashMap;

use super::built_in::{PACKS, PackFile};
use super::file::RuleFile;
use super::library::{FileId, Library};
use super::locate::Origin;
use super::source::Span;
use super::wanted::{self, Sort, Want};
use crate::rules::language::vocabulary;

/// What is asked of a library besides its files.
#[derive(Clone, Default)]
pub(crate) struct Demand {
    /// The names in settings and questions.
    pub wants: Vec<Want>,
    /// Whether the user's files mean functions as they were released, where today's have those names.
    pub superseded: bool,
}

/// A released file that is loaded as if it were imported.
pub(super) struct Extra {
    /// The file that needs it; none for a setting or a question.
    user: Option<Span>,
    pub file: PackFile,
}

impl Extra {
    pub fn is_for(&self, user: Option<&Span>) -> bool {
        match (&self.user, user) {
            (Some(own), Some(other)) => own.reads_as(other),
            (own, other) => own.is_none() && other.is_none(),
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.file.path == other.file.path && self.is_for(other.user.as_ref())
    }
}

/// What a file makes a name stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Function,
    PrivateFunction,
    Constant,
    Kind,
}

fn meanings(file: &RuleFile) -> impl Iterator<Item = (&str, Meaning)> {
    let tables = [
        (&file.functions, Meaning::Function),
        (&file.private_functions, Meaning::PrivateFunction),
        (&file.constants, Meaning::Constant),
    ];
    let keys =
        tables.into_iter().flat_map(|(table, meaning)| table.iter().map(move |(key, _)| (key, meaning)));
    let kinds = file.rules.iter().map(|rule| (&rule.kind, Meaning::Kind));
    keys.chain(kinds).filter_map(|(key, meaning)| Some((key.words().next()?, meaning)))
}

/// One name of a loaded file.
struct Offer {
    file: FileId,
    meaning: Meaning,
}

type Offers<'a> = FxHashMap<&'a str, Vec<Offer>>;

impl Want {
    fn takes(&self, meaning: Meaning) -> bool {
        match meaning {
            Meaning::Function => self.is_function(),
            Meaning::PrivateFunction => false,
            Meaning::Constant => !self.is_function(),
            Meaning::Kind => self.sort == Sort::Value,
        }
    }

    fn is_in_language(&self) -> bool {
        match self.sort {
            Sort::Function => self.name == "is_set" || vocabulary::named(&self.name).next().is_some(),
            Sort::Value => vocabulary::reserved_names().any(|name| name == self.name),
            Sort::Redefined | Sort::Superseded | Sort::SharedConstant => false,
        }
    }

    /// The files of `released/` that define it, unless the language itself does.
    pub fn released_files(&self) -> impl DoubleEndedIterator<Item = PackFile> {
        let is_wanted = !self.is_in_language();
        let files = PACKS.iter().filter(move |file| is_wanted && file.is_released());
        let quoted = format!("\"{}", self.name);
        let likely = files.filter(move |file| file.contents.contains(&quoted));
        let is_in =
            |file: RuleFile| meanings(&file).any(|(name, meaning)| name == self.name && self.takes(meaning));
        likely.filter(move |file| file.parse().is_some_and(is_in))
    }
}

impl Library {
    pub(super) fn extras(&self, demand: &Demand) -> Vec<Extra> {
        let is_today_s = |origin: &Origin| matches!(origin, Origin::BuiltIn(_)) || origin.is_in_folder();
        let users: Vec<_> = self.iter().filter(|(_, loaded)| !is_today_s(&loaded.origin)).collect();
        if users.is_empty() && demand.wants.is_empty() {
            return Vec::new();
        }
        let mut offers = Offers::default();
        for (file, loaded) in self.iter() {
            for (name, meaning) in meanings(&loaded.file) {
                offers.entry(name).or_default().push(Offer { file, meaning });
            }
        }
        let mut extras = Vec::new();
        for (id, loaded) in users {
            let wants = wanted::in_file(&loaded.file, &self.shared_names());
            for want in wants.into_iter().map(|want| if demand.superseded { want.superseded() } else { want })
            {
                let user = Some(loaded.file.whole.clone());
                extras.extend(self.source_of(&want, Some(id), &offers).map(|file| Extra { user, file }));
            }
        }
        let files = demand.wants.iter().filter_map(|want| self.source_of(want, None, &offers));
        extras.extend(files.map(|file| Extra { user: None, file }));
        extras
    }

    /// The released file that must be loaded for a name in the file `user`, or in a setting or question.
    fn source_of(&self, want: &Want, user: Option<FileId>, offers: &Offers<'_>) -> Option<PackFile> {
        if offers.get(want.name.as_str()).into_iter().flatten().any(|offer| self.serves(offer, want, user)) {
            return None;
        }
        let own_path = user.and_then(|user| self.files[user.index()].origin.path());
        // `passages` and `instances` both have a `corner_radius_of`, and the packs gave the former.
        want.released_files().rfind(|file| {
            let reached = file.reach(|_| true);
            reached.iter().all(|file| Some(file.path) != own_path && (self.has(file) || is_unseen(file)))
        })
    }

    /// Whether a loaded file gives a name to the file `user`.
    fn serves(&self, offer: &Offer, want: &Want, user: Option<FileId>) -> bool {
        let id = offer.file;
        let loaded = &self.files[id.index()];
        let is_wanted = match want.sort {
            Sort::Superseded => !loaded.origin.is_pack() || loaded.origin.is_released(),
            Sort::SharedConstant => loaded.origin.is_pack(),
            Sort::Function | Sort::Redefined | Sort::Value => true,
        };
        let is_seen = user.is_none_or(|user| {
            let own = &self.files[user.index()];
            // `set` and `replace` need an import, so a released file that another has loaded will not do.
            let needs_import = own.origin.is_pack() || loaded.origin.is_released();
            id == user || own.imports.contains(&id) || !needs_import && (id < user || !want.is_function())
        });
        let is_private = user == Some(id) && want.is_function() && offer.meaning == Meaning::PrivateFunction;
        is_private || is_wanted && is_seen && want.takes(offer.meaning)
    }
}

/// Whether loading a file leaves the report as it is.
fn is_unseen(file: PackFile) -> bool {
    file.parse().is_some_and(|file| {
        file.rules.iter().all(|rule| rule.hidden) && file.model.is_none() && file.suits.is_none()
    })
}
