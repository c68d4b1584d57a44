//! A file's `expect` and `suits`, which are worked out when all rules have run.

use super::Compiler;
use crate::rules::file::RuleFile;
use crate::rules::program::FunctionId;
use crate::rules::source::{RuleError, Span};
use crate::rules::types::{Base, FieldId, KindId, Type};

/// The class that the network should see in features of one kind.
pub(crate) struct Expectation {
    pub kind: KindId,
    /// If given, only these faces have the class, and the network's feature may have more.
    pub role: Option<FieldId>,
    /// From the feature to its class.
    pub class: FunctionId,
}

#[derive(Default)]
pub(crate) struct Verdicts {
    pub expectations: Vec<Expectation>,
    pub suits: Option<FunctionId>,
}

impl Compiler {
    /// A later file's word replaces an earlier one's.
    pub(super) fn add_verdicts(&mut self, file: &RuleFile, verdicts: &mut Verdicts) -> Result<(), RuleError> {
        for (key, text) in &file.expectations {
            let (kind, role) = self.subject(key)?;
            let class = self.anonymous(text, &[("it", Type::of(Base::Feature(kind)))], Type::CLASS)?;
            verdicts.expectations.retain(|earlier| earlier.kind != kind);
            verdicts.expectations.push(Expectation { kind, role, class });
        }
        if let Some(text) = &file.suits {
            verdicts.suits = Some(self.anonymous(text, &[], Type::TRUTH)?);
        }
        Ok(())
    }

    /// `kind` or `kind.role`.
    fn subject(&self, key: &Span) -> Result<(KindId, Option<FieldId>), RuleError> {
        let kinds = &self.globals.kinds;
        let dot = key.text().find('.').map(|at| key.start + at);
        let name = key.at(key.start, dot.unwrap_or(key.end));
        let kind = kinds
            .find(name.text())
            .ok_or_else(|| name.unknown("kind", kinds.kinds.iter().map(|kind| kind.name.as_str())))?;
        let role = dot.map(|dot| key.at(dot + 1, key.end)).map(|role| {
            let roles = kinds.get(kind).fields.iter().filter(|field| field.1 == Type::FACES);
            let found = kinds.field(kind, role.text()).filter(|field| field.1 == Type::FACES);
            found
                .map(|field| field.0)
                .ok_or_else(|| role.unknown("role", roles.map(|field| kinds.field_name(field.0))))
        });
        Ok((kind, role.transpose()?))
    }
}
