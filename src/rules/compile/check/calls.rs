//! Checks a call of a defined or built-in function.

use super::{Checker, Typed};
use crate::math::counted;
use crate::rules::compile::advice::mismatch;
use crate::rules::language::program::{Op, Slot};
use crate::rules::language::slack::Slack;
use crate::rules::language::types::{Dimension, Type};
use crate::rules::language::vocabulary::{self, BuiltinId, Parameter};
use crate::rules::text::diagnostic::{RuleError, gather};
use crate::rules::text::source::Span;
use crate::rules::text::syntax::{Expr, Form};

impl Checker<'_> {
    pub(super) fn call(&mut self, name: &Span, args: &[Expr]) -> Result<Typed, RuleError> {
        let globals = self.globals;
        let miscount = |usage: String| {
            name.error(format!("`{}` does not take {}", name.text(), counted(args.len(), "argument")))
                .advise(usage)
        };
        if let Some(heading) = globals.function(name) {
            if heading.parameters.len() != args.len() {
                return Err(miscount(format!("it is `{}`", heading.text)));
            }
            let ids =
                args.iter().zip(&heading.parameters).map(|(arg, parameter)| self.check_as(arg, parameter.1));
            let ids = gather(ids)?;
            return Ok((self.add(Op::Defined(heading.id), ids), heading.returns));
        }
        let forms: Vec<BuiltinId> = vocabulary::named(name.text()).collect();
        let is_declared = globals.functions.resolve(name, &globals.files).is_some();
        if is_declared || forms.is_empty() && globals.is_broken(name.text()) {
            return Err(RuleError::consequence());
        }
        if let ("is_set", [constant]) = (name.text(), args) {
            return self.is_set(&constant.span);
        }
        if forms.is_empty() && crate::rules::text::built_in::pack_with(name.text()).is_some() {
            return Err(self.misplaced(name).unwrap_or_default());
        }
        if forms.is_empty() {
            let builtins = vocabulary::all().map(|id| id.get().name());
            let defined = globals.functions.offered(name, &globals.files);
            return Err(name.unknown("function", builtins.chain(defined)));
        }
        if forms.iter().all(|id| id.get().parameters.is_empty()) && !args.is_empty() {
            let error = name.error(format!("`{}` is a list of faces, and no function", name.text()));
            return Err(error.advise(format!("write `{} in {}`", args[0].span.flat(), name.text())));
        }
        let usage = || {
            let usages: Vec<String> = forms.iter().map(|id| format!("`{}`", id.get().usage)).collect();
            format!("it is {}", usages.join(" or "))
        };
        // Loops come last, and only they depend on which form is meant.
        let plain = args.iter().take_while(|arg| !matches!(arg.form, Form::Lambda(..)));
        let typed = gather(plain.map(|arg| self.check(arg)))?;
        let mut first_error = None;
        for &id in forms.iter().filter(|id| id.get().parameters.len() == args.len()) {
            match self.builtin(id, args, &typed) {
                Ok(typed) => return Ok(typed),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or_else(|| miscount(usage())))
    }

    fn is_set(&mut self, name: &Span) -> Result<Typed, RuleError> {
        match self.globals.constant(name) {
            Some(constant) => Ok((self.add(Op::Truth(constant.is_set), []), Type::TRUTH)),
            None if self.globals.is_broken(name.text()) => Err(RuleError::consequence()),
            None => Err(name.error("expected the name of a constant").advise("write `is_set(max_wall)`")),
        }
    }

    fn builtin(&mut self, id: BuiltinId, args: &[Expr], typed: &[Typed]) -> Result<Typed, RuleError> {
        let builtin = id.get();
        let (mut ids, mut types, mut slot) = (Vec::new(), Vec::<Type>::new(), None);
        for (place, (arg, &parameter)) in args.iter().zip(builtin.parameters).enumerate() {
            let misused = |what: &str| {
                arg.span.error(format!("expected {what}")).advise(format!("it is `{}`", builtin.usage))
            };
            let (value, parameter) = match (parameter, &arg.form, typed.get(place)) {
                (Parameter::Each(result), Form::Lambda(variable, body), _) => {
                    let own = Slot(self.first_free_slot.saturating_add(self.height(body)));
                    if own.index() >= Slot::COUNT {
                        return Err(misused("fewer loops within loops"));
                    }
                    self.bind(variable.text(), *slot.insert(own), types[0].item());
                    let value = self.check(body);
                    self.unbind();
                    (value?, *result)
                }
                (Parameter::Each(_), ..) => return Err(misused("`x => …`")),
                (_, _, Some(&value)) => (value, parameter),
                (_, _, None) => return Err(misused("a value")),
            };
            let wanted = parameter.resolve(value.1, types.first().copied());
            let fits = wanted.and_then(|wanted| Some((self.convert(value, wanted)?, wanted)));
            let name = || wanted.map_or(parameter.name().into(), |wanted| wanted.to_string());
            let (id, of) = fits.ok_or_else(|| mismatch(&arg.span, &name(), value.1))?;
            ids.push(id);
            types.push(of);
        }
        let slack = Slack::of(types.last().map_or(Dimension::NONE, |last| last.dimension()));
        let op = slot.map_or(Op::Call(id, slack), |slot| Op::Each(id, slack, slot));
        Ok((self.add(op, ids), builtin.returns.resolve(&types)))
    }
}
