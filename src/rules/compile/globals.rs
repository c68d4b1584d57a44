//! The constants, kinds and functions that the expressions of a rule set can see.

use rustc_hash::FxHashSet;

use crate::math::index_type;
use crate::rules::language::program::FunctionId;
use crate::rules::language::types::{KindId, Kinds, Type};
use crate::rules::text::names::{Files, Names};
use crate::rules::text::source::Span;

pub(crate) struct Heading {
    pub id: FunctionId,
    pub text: String,
    pub parameters: Vec<(Span, Type)>,
    pub returns: Type,
    pub body: Span,
}

index_type!(
    /// A function's place among those that the files declare.
    DeclarationId
);

#[derive(Clone, Copy)]
pub(crate) struct Constant {
    pub value: f64,
    pub of: Type,
    /// Whether a setting or another file has given it a value.
    pub is_set: bool,
}

/// What a name means that stands without brackets.
#[derive(Clone, Copy)]
pub(crate) enum Named {
    Constant(Constant),
    Kind(KindId),
}

/// What the expressions of a rule set can see.
#[derive(Default)]
pub(crate) struct Globals {
    pub files: Files,
    pub values: Names<Named>,
    pub functions: Names<DeclarationId>,
    /// For each declared function, its heading once it is checked.
    pub headings: Vec<Option<Heading>>,
    pub kinds: Kinds,
    pub classes: Vec<String>,
    /// Constants, functions and kinds with a mistake. What uses them is not blamed.
    pub broken: FxHashSet<String>,
    /// Whether a file could not be read, so that any name may be one of its own.
    pub has_gaps: bool,
    /// The kinds that the library's rules make, so far or later.
    pub all_kinds: FxHashSet<String>,
}

impl Globals {
    pub fn constant(&self, name: &Span) -> Option<Constant> {
        if let Named::Constant(constant) = self.values.resolve(name, &self.files)? {
            Some(constant)
        } else {
            None
        }
    }

    pub fn kind(&self, name: &Span) -> Option<KindId> {
        if let Named::Kind(kind) = self.values.resolve(name, &self.files)? { Some(kind) } else { None }
    }

    pub fn function(&self, name: &Span) -> Option<&Heading> {
        self.headings[self.functions.resolve(name, &self.files)?.index()].as_ref()
    }

    /// The kinds to suggest.
    pub fn offered_kinds(&self) -> impl Iterator<Item = &str> {
        let is_current =
            |name: &&str| self.values.all(name).iter().any(|own| !self.files.is_released(own.file));
        self.kinds.kinds.iter().map(|kind| kind.name.as_str()).filter(is_current)
    }

    /// Whether a mistake that is already reported may be why this name is missing.
    pub fn is_broken(&self, name: &str) -> bool {
        self.has_gaps || self.broken.contains(name)
    }
}
