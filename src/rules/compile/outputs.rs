//! A rule's roles and measures.

use egg::Id;

use super::advice::{a, mismatch};
use super::check::{Checker, Typed};
use crate::rules::language::types::{FieldId, KindId, Kinds, Type, is_private};
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::RuleText;
use crate::rules::text::source::Span;
use crate::rules::text::syntax;

/// A role or a measure.
pub(crate) struct Output {
    pub field: FieldId,
    pub value: Id,
    pub of: Type,
    /// The field of another kind that `like` takes it from.
    pub source: Option<FieldId>,
}

/// An output that is not yet a field of its kind.
pub(super) struct Draft {
    pub name: String,
    /// Where its mistakes are shown.
    pub place: Span,
    /// None if it has a mistake.
    pub typed: Option<Typed>,
    pub source: Option<FieldId>,
}

impl Draft {
    fn own(name: &Span, typed: Result<Typed, RuleError>, problems: &mut Problems) -> Self {
        let is_named = problems.note(syntax::name(name)).is_some();
        let typed = problems.note(typed).filter(|_| is_named);
        Self { name: name.text().into(), place: name.clone(), typed, source: None }
    }

    pub fn add_to(&self, kind: KindId, kinds: &mut Kinds) -> Result<Output, RuleError> {
        let (value, of) = self.typed.ok_or_else(RuleError::consequence)?;
        let field = kinds.add_field(kind, &self.name, of).map_err(|known| {
            let message = format!("`{}` of this kind is already {}", self.name, a(&known.to_string()));
            self.place.error(message).advise("roles and measures of one name must have one type")
        })?;
        Ok(Output { field, value, of, source: self.source })
    }
}

pub(super) struct Drafts {
    pub roles: Vec<Draft>,
    pub measures: Vec<Draft>,
    /// False if a mistake may have hidden some.
    pub is_whole: bool,
}

impl Drafts {
    /// Those that the rule itself gives.
    pub fn check(text: &RuleText, checker: &mut Checker<'_>, problems: &mut Problems) -> Self {
        let mut drafts = Self { roles: Vec::new(), measures: Vec::new(), is_whole: text.is_whole };
        for (name, faces) in &text.roles {
            let typed = checker.text_as(faces, Type::FACES).map(|id| (id, Type::FACES));
            drafts.roles.push(Draft::own(name, typed, problems));
        }
        for (name, value) in &text.measures {
            let is_unreported = text.hidden || is_private(name.text());
            let typed = checker.text(value).and_then(|(id, of)| match is_unreported || of.is_reportable() {
                true => Ok((id, of)),
                false => Err(mismatch(value, "number, vector, list of either, truth or class", of)
                    .advise("faces belong in `roles`")),
            });
            drafts.measures.push(Draft::own(name, typed, problems));
        }
        drafts
    }

    pub fn roots(&mut self) -> impl Iterator<Item = &mut Id> {
        let drafts = self.roles.iter_mut().chain(&mut self.measures);
        drafts.filter_map(|draft| draft.typed.as_mut()).map(|(id, _)| id)
    }

    pub fn measure_names(&self) -> impl Iterator<Item = &str> {
        self.measures.iter().map(|measure| measure.name.as_str())
    }

    /// The place and type of the measure that `name` means.
    pub fn measure_named(&self, name: &Span) -> Result<(usize, Type), RuleError> {
        match self.measure_names().position(|known| known == name.text()) {
            Some(place) => {
                let (_, of) = self.measures[place].typed.ok_or_else(RuleError::consequence)?;
                Ok((place, of))
            }
            None if self.is_whole => Err(name.unknown("measure", self.measure_names())),
            None => Err(RuleError::consequence()),
        }
    }
}
