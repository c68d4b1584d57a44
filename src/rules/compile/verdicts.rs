//! A file's `expect`, `known_by`, `limits`, `flags`, `leave_out`, `order` and `suits`, which are worked
//! out when all rules have run.

use super::Compiler;
use super::examples::SuitsExample;
use super::inspection::refuse_private;
use crate::rules::language::program::FunctionId;
use crate::rules::language::types::{Base, FieldId, KindId, Type};
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::file::RuleFile;
use crate::rules::text::source::Span;

/// The class that the network should see in features of one kind.
pub(crate) struct Expectation {
    pub kind: KindId,
    /// If given, only these faces have the class, and the network's feature may have more.
    pub role: Option<FieldId>,
    /// From the feature to its class.
    pub class: FunctionId,
}

/// The faces of a feature that the network should take for its kind.
pub(crate) struct KnownBy {
    pub kind: KindId,
    /// From the feature to those faces.
    pub faces: FunctionId,
}

/// How far one measure of one kind may be from its nominal.
pub(crate) struct Limit {
    pub measure: FieldId,
    /// From the feature to one deviation that holds both ways, or to the lower and the upper.
    pub deviations: FunctionId,
}

/// A text that is raised on each feature of a kind for which a condition holds.
pub(crate) struct Flag {
    pub kind: KindId,
    pub text: String,
    pub condition: FunctionId,
}

/// The features of a kind for which a condition holds are not reported.
pub(crate) struct LeftOut {
    pub kind: KindId,
    pub condition: FunctionId,
}

#[derive(Default)]
pub(crate) struct Verdicts {
    pub left_out: Vec<LeftOut>,
    pub flags: Vec<Flag>,
    /// The kinds that a table begins with.
    pub order: Vec<KindId>,
    pub limits: Vec<Limit>,
    pub expectations: Vec<Expectation>,
    pub known_by: Vec<KnownBy>,
    pub suits: Option<FunctionId>,
    /// Those of the files that were asked for.
    pub suits_examples: Vec<SuitsExample>,
}

impl Compiler {
    /// A later file's word replaces an earlier one's.
    pub(super) fn add_verdicts(&mut self, file: &RuleFile, verdicts: &mut Verdicts) {
        let mut results: Vec<_> =
            file.expectations.iter().map(|entry| self.expect(entry, verdicts)).collect();
        results.extend(file.known_by.iter().map(|entry| self.known_by(entry, verdicts)));
        results.extend(file.limits.iter().map(|entry| self.limit(entry, verdicts)));
        results.extend(file.left_out.iter().map(|entry| self.leave_out(entry, verdicts)));
        for (kind, flags) in &file.flags {
            results.extend(flags.iter().map(|entry| self.flag(kind, entry, verdicts)));
        }
        results.extend(
            file.suits
                .iter()
                .map(|text| self.anonymous(text, &[], Type::TRUTH).map(|id| verdicts.suits = Some(id))),
        );
        self.problems.sift(results);
        if !file.order.is_empty() {
            let kinds: Vec<_> = file.order.iter().map(|name| self.kind_named(name)).collect();
            verdicts.order = self.problems.sift(kinds);
        }
    }

    fn expect(&mut self, (key, text): &(Span, Span), verdicts: &mut Verdicts) -> Result<(), RuleError> {
        let (kind, role) = self.subject(key, "role", |of| of == Type::FACES)?;
        let class = self.anonymous(text, &[("it", Type::of(Base::Feature(kind)))], Type::CLASS)?;
        // Who replaces a pack's class wants to be checked against that one.
        if verdicts.expectations.iter().any(|earlier| earlier.kind == kind) {
            verdicts.known_by.retain(|earlier| earlier.kind != kind);
        }
        verdicts.expectations.retain(|earlier| earlier.kind != kind);
        verdicts.expectations.push(Expectation { kind, role: role.map(|role| role.0), class });
        Ok(())
    }

    fn known_by(&mut self, (key, text): &(Span, Span), verdicts: &mut Verdicts) -> Result<(), RuleError> {
        let kind = self.kind_named(key)?;
        let faces = self.anonymous(text, &[("it", Type::of(Base::Feature(kind)))], Type::FACES)?;
        verdicts.known_by.retain(|earlier| earlier.kind != kind);
        verdicts.known_by.push(KnownBy { kind, faces });
        Ok(())
    }

    fn limit(&mut self, (key, text): &(Span, Span), verdicts: &mut Verdicts) -> Result<(), RuleError> {
        let (kind, Some((measure, of))) = self.subject(key, "length or angle", Type::is_size)? else {
            return Err(key.error("limits belong to one size of a kind").advise("write `rib.thickness`"));
        };
        let name = self.globals.kinds.field_name(measure);
        refuse_private(&key.at(key.end - name.len(), key.end))?;
        let deviations = self.anonymous(text, &[("it", Type::of(Base::Feature(kind)))], of.list())?;
        verdicts.limits.retain(|earlier| earlier.measure != measure);
        verdicts.limits.push(Limit { measure, deviations });
        Ok(())
    }

    fn leave_out(&mut self, (key, test): &(Span, Span), verdicts: &mut Verdicts) -> Result<(), RuleError> {
        let kind = self.kind_named(key)?;
        let condition = self.anonymous(test, &[("it", Type::of(Base::Feature(kind)))], Type::TRUTH)?;
        verdicts.left_out.push(LeftOut { kind, condition });
        Ok(())
    }

    fn flag(
        &mut self,
        kind: &Span,
        (text, test): &(Span, Span),
        verdicts: &mut Verdicts,
    ) -> Result<(), RuleError> {
        let kind = self.kind_named(kind)?;
        let condition = self.anonymous(test, &[("it", Type::of(Base::Feature(kind)))], Type::TRUTH)?;
        let text = text.unescaped();
        verdicts.flags.retain(|earlier| (earlier.kind, &earlier.text) != (kind, &text));
        verdicts.flags.push(Flag { kind, text, condition });
        Ok(())
    }

    pub(super) fn kind_named(&self, name: &Span) -> Result<KindId, RuleError> {
        if self.globals.is_broken(name.text()) {
            return Err(RuleError::consequence());
        }
        let known = self.globals.offered_kinds();
        self.globals.kind(name).ok_or_else(|| name.unknown("kind", known))
    }

    /// `kind`, or `kind.field` with a field whose type `fits`.
    fn subject(
        &self,
        key: &Span,
        what: &str,
        fits: fn(Type) -> bool,
    ) -> Result<(KindId, Option<(FieldId, Type)>), RuleError> {
        let kinds = &self.globals.kinds;
        let dot = key.text().find('.').map(|at| key.start + at);
        let kind = self.kind_named(&key.at(key.start, dot.unwrap_or(key.end)))?;
        let field = dot.map(|dot| key.at(dot + 1, key.end)).map(|name| {
            let known = kinds.get(kind).fields.iter().filter(|field| fits(field.1));
            let found = kinds.field(kind, name.text()).filter(|field| fits(field.1));
            found.ok_or_else(|| name.unknown(what, known.map(|field| kinds.field_name(field.0))))
        });
        Ok((kind, field.transpose()?))
    }
}
