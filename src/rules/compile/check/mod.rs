//! Gives each expression a type, and turns it into nodes.

mod calls;

use egg::Id;

use crate::rules::compile::advice::{a, advice, mismatch};
use crate::rules::compile::globals::{Constant, Globals};
use crate::rules::language::program::{Node, Op, Program, Slot};
use crate::rules::language::slack::Slack;
use crate::rules::language::types::{Base, ClassName, Type};
use crate::rules::language::value::EdgeKind;
use crate::rules::language::vocabulary::{self, Parameter};
use crate::rules::text::diagnostic::{RuleError, gather};
use crate::rules::text::source::Span;
use crate::rules::text::syntax::{self, Expr, Form, Operator};

/// A node with its type.
pub(crate) type Typed = (Id, Type);

struct Local {
    name: String,
    /// None if its expression has a mistake.
    value: Option<Typed>,
    /// How deep `x => …` nests in the value.
    height: u8,
}

/// Checks the expressions of one rule, function or constant into one program.
pub(crate) struct Checker<'a> {
    pub globals: &'a Globals,
    pub program: Program,
    locals: Vec<Local>,
    /// Slots from here up are for the variables of `x => …`.
    first_free_slot: u8,
}

impl<'a> Checker<'a> {
    pub fn new(globals: &'a Globals, variables: usize) -> Self {
        Self { globals, program: Program::default(), locals: Vec::new(), first_free_slot: variables as u8 }
    }

    pub fn add(&mut self, op: Op, args: impl IntoIterator<Item = Id>) -> Id {
        self.program.add(Node::new(op, args))
    }

    /// Names the value in a slot.
    pub fn bind(&mut self, name: &str, slot: Slot, of: Type) -> Id {
        let id = self.add(Op::Variable(slot), []);
        self.locals.push(Local { name: name.into(), value: Some((id, of)), height: 0 });
        id
    }

    /// Forgets the last name.
    pub fn unbind(&mut self) {
        self.locals.pop();
    }

    /// Names something that has a mistake.
    pub fn bind_broken(&mut self, name: &str) {
        self.locals.push(Local { name: name.into(), value: None, height: 0 });
    }

    /// Names an expression.
    pub fn define(&mut self, name: &Span, text: &Span) -> Result<(), RuleError> {
        let defined = syntax::expression(text).and_then(|expr| self.define_as(name, &expr));
        defined.inspect_err(|_| self.bind_broken(name.text()))
    }

    pub fn define_as(&mut self, name: &Span, expr: &Expr) -> Result<(), RuleError> {
        let (name, value) = (syntax::name(name)?.into(), Some(self.check(expr)?));
        self.locals.push(Local { name, value, height: self.height(expr) });
        Ok(())
    }

    pub fn text(&mut self, text: &Span) -> Result<Typed, RuleError> {
        self.check(&syntax::expression(text)?)
    }

    pub fn text_as(&mut self, text: &Span, wanted: Type) -> Result<Id, RuleError> {
        self.check_as(&syntax::expression(text)?, wanted)
    }

    fn local(&self, name: &str) -> Option<&Local> {
        self.locals.iter().rev().find(|local| local.name == name)
    }

    /// A loop's slot is set by its height, so loops that are alike but for names become one node,
    /// and no loop shares a slot with one inside it.
    fn height(&self, expr: &Expr) -> u8 {
        let inside = expr.children().iter().map(|child| self.height(child)).max().unwrap_or(0);
        match expr.form {
            Form::Lambda(..) => inside.saturating_add(1),
            // The value may be used in the body's innermost loop.
            Form::Let(_, ref parts) => inside.saturating_add(self.height(&parts[0])),
            Form::Name => self.local(expr.span.text()).map_or(0, |local| local.height),
            _ => inside,
        }
    }

    /// The node as a value of type `wanted`, if it can be taken as one.
    pub fn convert(&mut self, (id, of): Typed, wanted: Type) -> Option<Id> {
        let zero = self.program.node(id).op == Op::number(0.0) && of == Type::NUMBER;
        match (of.base, wanted.base) {
            _ if of == wanted || (of.depth == 0 && of.list() == wanted) => Some(id),
            (_, Base::Number(_)) if zero => Some(id),
            (Base::Feature(_), Base::Face) if wanted.depth == 1 && of.depth <= 1 => {
                Some(self.add(Op::Faces, [id]))
            }
            _ => None,
        }
    }

    fn check_as(&mut self, expr: &Expr, wanted: Type) -> Result<Id, RuleError> {
        let typed = self.check(expr)?;
        self.convert(typed, wanted).ok_or_else(|| mismatch(&expr.span, &wanted.to_string(), typed.1))
    }

    pub fn check(&mut self, expr: &Expr) -> Result<Typed, RuleError> {
        let typed = match &expr.form {
            Form::Number(value, dimension) => {
                (self.add(Op::number(*value), []), Type::of(Base::Number(*dimension)))
            }
            Form::Name => self.name(&expr.span)?,
            Form::Class(name) => self.class(name)?,
            Form::List(items) => self.list(&expr.span, items)?,
            Form::Call(name, args) => self.call(name, args)?,
            Form::Field(owner, field) => self.field(owner, field)?,
            Form::Binary(operator, sides) => self.binary(&expr.span, *operator, sides)?,
            Form::If(parts) => self.choice(parts)?,
            Form::Let(name, parts) => {
                self.define_as(name, &parts[0])?;
                let body = self.check(&parts[1]);
                self.unbind();
                body?
            }
            Form::Not(inner) => {
                let inner = self.check_as(inner, Type::TRUTH)?;
                (self.add(Op::Not, [inner]), Type::TRUTH)
            }
            Form::Negate(inner) => match self.check(inner)? {
                (id, of) if Parameter::Quantity.takes(of) => (self.add(Op::Negate, [id]), of),
                (_, of) => return Err(mismatch(&inner.span, "number or vector", of)),
            },
            Form::Lambda(..) => {
                let error = expr.span.error("`x => …` cannot stand here");
                return Err(
                    error.advise("it is the last argument of functions such as `filter`, `map` and `any`")
                );
            }
        };
        if self.program.depth(typed.0) > 2 * syntax::MOST_DEPTH {
            return Err(expr
                .span
                .error("the expression is too deeply nested")
                .advise("split the rule in two"));
        }
        Ok(typed)
    }

    fn name(&mut self, span: &Span) -> Result<Typed, RuleError> {
        let (name, globals) = (span.text(), self.globals);
        let (op, of) = if let Some(local) = self.local(name) {
            return local.value.ok_or_else(RuleError::consequence);
        } else if let Some(Constant { value, of, .. }) = globals.constant(span) {
            (if of == Type::TRUTH { Op::Truth(value != 0.0) } else { Op::number(value) }, of)
        } else if let Some(kind) = globals.kind(span) {
            (Op::Kind(kind), Type::of(Base::Feature(kind)).list())
        } else if let Some((_, edge)) = EdgeKind::NAMED.into_iter().find(|edge| edge.0 == name) {
            (Op::Edge(edge), Type::EDGE)
        } else if let Ok(truth) = name.parse() {
            (Op::Truth(truth), Type::TRUTH)
        } else if let Some(id) = vocabulary::named(name).find(|id| id.get().parameters.is_empty()) {
            (Op::Call(id, Slack::Relative), Type::FACES)
        } else if globals.is_broken(name) {
            return Err(RuleError::consequence());
        } else if let Some(error) = self.misplaced(span) {
            return Err(error);
        } else {
            let locals = self.locals.iter().map(|local| local.name.as_str());
            let known = locals.chain(globals.values.offered(span, &globals.files));
            return Err(span.unknown("name", known.chain(vocabulary::reserved_names())));
        };
        Ok((self.add(op, []), of))
    }

    /// The error for a name that exists, but not in this form or not yet.
    fn misplaced(&self, span: &Span) -> Option<RuleError> {
        let (name, globals) = (span.text(), self.globals);
        let usage = vocabulary::named(name).map(|id| id.get().usage).next();
        let (what, advice) = if globals.all_kinds.contains(name) {
            (
                "made by no earlier rule",
                "rules run in order, so move this one below the one that makes it".into(),
            )
        } else if let Some(usage) = usage.or(globals.function(span).map(|heading| heading.text.as_str())) {
            ("a function", format!("call it: `{usage}`"))
        } else if globals.classes.iter().any(|class| class == name) {
            ("a class", format!("put it in single quotes: `'{name}'`"))
        } else if name == "group" {
            ("only known in a rule with `merge`", "add `merge`, or name the faces in `let`".into())
        } else {
            (
                "not imported",
                format!(
                    r#"add `import: ["{}"]` to the file"#,
                    crate::rules::text::built_in::pack_with(name)?
                ),
            )
        };
        Some(span.error(format!("`{name}` is {what}")).advise(advice))
    }

    fn class(&mut self, name: &Span) -> Result<Typed, RuleError> {
        let classes = &self.globals.classes;
        match classes.iter().position(|class| class == name.text()) {
            Some(place) => Ok((self.add(Op::Class(ClassName::new(place)), []), Type::CLASS)),
            None if self.globals.has_gaps => Err(RuleError::consequence()),
            None if classes.is_empty() => Err(name
                .error("there are no classes without a model")
                .advise(r#"name one in the file, as in `model: "machining"`"#)),
            None => Err(name.unknown("class", classes.iter().map(String::as_str))),
        }
    }

    fn list(&mut self, span: &Span, items: &[Expr]) -> Result<Typed, RuleError> {
        let typed = gather(items.iter().map(|item| self.check(item)))?;
        // A bare 0 takes the unit of the others.
        let lead = typed.iter().find(|item| item.1 != Type::NUMBER).or(typed.first());
        let mut of = lead.map_or(Type::FACES, |lead| lead.1.gathered());
        if of.has_faces() && typed.iter().any(|item| item.1.base != of.base) {
            of = Type::FACES;
        }
        if of.base == Base::Truth {
            return Err(span.error("truths cannot be listed").advise("join them with `and` or `or`"));
        }
        let convert = |(item, &typed): (&Expr, &Typed)| {
            self.convert(typed, of).ok_or_else(|| mismatch(&item.span, &of.item().to_string(), typed.1))
        };
        let ids = items.iter().zip(&typed).map(convert).collect::<Result<Vec<_>, _>>()?;
        Ok((self.add(Op::List, ids), of))
    }

    fn field(&mut self, owner: &Expr, field: &Span) -> Result<Typed, RuleError> {
        let (id, of) = self.check(owner)?;
        let (Base::Feature(kind), 0) = (of.base, of.depth) else {
            let error =
                owner.span.error(format!("only a feature has fields, and this is {}", a(&of.to_string())));
            let name = field.text();
            return Err(
                error.advise(format!("for a face write `{name}(…)`; for a list, `map(list, x => x.{name})`"))
            );
        };
        let kinds = &self.globals.kinds;
        let known = kinds.get(kind).fields.iter().map(|field| kinds.field_name(field.0));
        let (field, of) = kinds.field(kind, field.text()).ok_or_else(|| {
            match self.globals.broken.contains(&kinds.get(kind).name) {
                true => RuleError::consequence(),
                false => field.unknown("field", known),
            }
        })?;
        Ok((self.add(Op::Field(field), [id]), of))
    }

    fn choice(&mut self, parts: &[Expr]) -> Result<Typed, RuleError> {
        let mut ids = vec![self.check_as(&parts[0], Type::TRUTH)?];
        let (id, mut of) = self.check(&parts[1])?;
        match parts.get(2) {
            None => ids.push(id),
            Some(other) => {
                let second = self.check(other)?;
                let both = self
                    .unify((id, of), second)
                    .ok_or_else(|| mismatch(&other.span, &of.to_string(), second.1))?;
                ids.extend(both.0);
                of = both.1;
            }
        }
        Ok((self.add(Op::If, ids), of))
    }

    /// Both nodes as values of one type.
    fn unify(&mut self, left: Typed, right: Typed) -> Option<([Id; 2], Type)> {
        [left.1, right.1]
            .into_iter()
            .find_map(|of| Some(([self.convert(left, of)?, self.convert(right, of)?], of)))
    }

    fn binary(&mut self, span: &Span, operator: Operator, sides: &[Expr; 2]) -> Result<Typed, RuleError> {
        if let Operator::And | Operator::Or = operator {
            let ids = gather(sides.iter().map(|side| self.check_as(side, Type::TRUTH)))?;
            return Ok((
                self.add(if operator == Operator::And { Op::And } else { Op::Or }, ids),
                Type::TRUTH,
            ));
        }
        let typed = gather(sides.iter().map(|side| self.check(side)))?;
        let (left, right) = (typed[0], typed[1]);
        let (result, verb) = match operator {
            Operator::In | Operator::NotIn => (self.membership(operator, left, right), "looked for in"),
            Operator::Multiply | Operator::Divide => {
                (self.product(operator, left, right), "multiplied or divided by")
            }
            Operator::Add | Operator::Subtract => {
                let both = self.unify(left, right).filter(|both| Parameter::Quantity.takes(both.1));
                let op = if operator == Operator::Add { Op::Add } else { Op::Subtract };
                (both.map(|(ids, of)| (self.add(op, ids), of)), "added to or taken from")
            }
            _ => (self.comparison(operator, left, right), "compared with"),
        };
        result.ok_or_else(|| {
            let message = format!("{} cannot be {verb} {}", a(&left.1.to_string()), a(&right.1.to_string()));
            let (found, wanted) = if left.1 == Type::NUMBER || left.1.is_list() {
                (left.1, right.1)
            } else {
                (right.1, left.1)
            };
            span.error(message).advise(advice(found, &wanted.to_string()))
        })
    }

    fn membership(&mut self, operator: Operator, item: Typed, list: Typed) -> Option<Typed> {
        let op = match (item.1.base, list.1.base) {
            _ if item.1.depth > 0 || list.1.depth > 1 || !(item.1.has_faces() || item.1 == Type::CLASS) => {
                return None;
            }
            (Base::Face, Base::Feature(_)) => Op::InFeature,
            (a, b) if a == b => Op::In,
            _ => return None,
        };
        let id = self.add(op, [item.0, list.0]);
        Some((if operator == Operator::NotIn { self.add(Op::Not, [id]) } else { id }, Type::TRUTH))
    }

    fn product(&mut self, operator: Operator, left: Typed, right: Typed) -> Option<Typed> {
        let (op, power) = if operator == Operator::Multiply { (Op::Multiply, 1) } else { (Op::Divide, -1) };
        let dimension = left.1.dimension().times(right.1.dimension(), power);
        let base = match (left.1.base, right.1.base, op) {
            _ if left.1.depth + right.1.depth > 0 => return None,
            (Base::Number(_), Base::Number(_), _) => Base::Number(dimension),
            (Base::Vector(_), Base::Number(_), _) | (Base::Number(_), Base::Vector(_), Op::Multiply) => {
                Base::Vector(dimension)
            }
            _ => return None,
        };
        Some((self.add(op, [left.0, right.0]), Type::of(base)))
    }

    fn comparison(&mut self, operator: Operator, left: Typed, right: Typed) -> Option<Typed> {
        let ([a, b], of) =
            self.unify(left, right).filter(|both| both.1.depth == 0 && both.1 != Type::TRUTH)?;
        let slack = Slack::of(of.dimension());
        let (op, ids) = match operator {
            Operator::Equal => (Op::Equal(slack), [a, b]),
            Operator::Unequal => (Op::Unequal(slack), [a, b]),
            _ if !Parameter::Number.takes(of) => return None,
            Operator::Less => (Op::Less(slack), [a, b]),
            Operator::Greater => (Op::Less(slack), [b, a]),
            Operator::AtMost => (Op::AtMost(slack), [a, b]),
            _ => (Op::AtMost(slack), [b, a]),
        };
        Some((self.add(op, ids), Type::TRUTH))
    }
}
