//! Parses the expressions inside a rule file's strings.

use crate::rules::language::types::Dimension;
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::source::Span;

/// How deep an expression may nest.
pub(crate) const MOST_DEPTH: usize = 100;

const KEYWORDS: [&str; 7] = ["and", "or", "not", "in", "if", "then", "else"];
const UNITS: [(&str, Dimension, f64); 8] = [
    ("mm", Dimension::LENGTH, 1.0),
    ("cm", Dimension::LENGTH, 10.0),
    ("m", Dimension::LENGTH, 1000.0),
    ("inch", Dimension::LENGTH, 25.4),
    ("mm2", Dimension::AREA, 1.0),
    ("deg", Dimension::ANGLE, std::f64::consts::PI / 180.0),
    ("°", Dimension::ANGLE, std::f64::consts::PI / 180.0),
    ("rad", Dimension::ANGLE, 1.0),
];

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// In millimetres or radians.
    Number(f64, Dimension),
    Name,
    /// A class of the model, in single quotes.
    Class(Span),
    List(Vec<Expr>),
    Call(Span, Vec<Expr>),
    Lambda(Span, Box<Expr>),
    Field(Box<Expr>, Span),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// A condition, its value, and perhaps another.
    If(Vec<Expr>),
    /// A name, its value, and the expression that may use it.
    Let(Span, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    In,
    NotIn,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Add,
    Subtract,
    Multiply,
    Divide,
}

const COMPARISON: u8 = 4;

/// Each operator with how tightly it binds.
fn operator(text: &str) -> Option<(Operator, u8)> {
    Some(match text {
        "or" => (Operator::Or, 1),
        "and" => (Operator::And, 2),
        "in" => (Operator::In, COMPARISON),
        "not" => (Operator::NotIn, COMPARISON),
        "<" => (Operator::Less, COMPARISON),
        "<=" => (Operator::AtMost, COMPARISON),
        ">" => (Operator::Greater, COMPARISON),
        ">=" => (Operator::AtLeast, COMPARISON),
        "==" => (Operator::Equal, COMPARISON),
        "!=" => (Operator::Unequal, COMPARISON),
        "+" => (Operator::Add, 5),
        "-" => (Operator::Subtract, 5),
        "*" => (Operator::Multiply, 6),
        "/" => (Operator::Divide, 6),
        _ => return None,
    })
}

impl Expr {
    /// Calls `visit` on this and on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    pub fn mentions(&self, wanted: &impl Fn(&Span) -> bool) -> bool {
        matches!(self.form, Form::Name if wanted(&self.span))
            || self.children().iter().any(|child| child.mentions(wanted))
    }

    /// The expressions that `joint` joins here; itself if it is something else.
    pub fn split(&self, joint: Operator) -> Vec<&Expr> {
        match &self.form {
            Form::Binary(operator, sides) if *operator == joint => {
                sides.iter().flat_map(|side| side.split(joint)).collect()
            }
            _ => vec![self],
        }
    }

    pub fn children(&self) -> &[Expr] {
        match &self.form {
            Form::Number(..) | Form::Name | Form::Class(_) => &[],
            Form::List(items) | Form::Call(_, items) | Form::If(items) => items,
            Form::Binary(_, sides) | Form::Let(_, sides) => &sides[..],
            Form::Lambda(_, one) | Form::Field(one, _) | Form::Negate(one) | Form::Not(one) => {
                std::slice::from_ref(one)
            }
        }
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_')
        && !KEYWORDS.contains(&text)
}

/// Checks that `span` can be used as a name.
pub(crate) fn name(span: &Span) -> Result<&str, RuleError> {
    let advice = "a name is letters, digits and `_`, begins with a letter, and is no keyword";
    let error = || span.error(format!("`{}` is not a valid name", span.text())).advise(advice);
    Some(span.text()).filter(|text| is_name(text)).ok_or_else(error)
}

pub(crate) fn expression(span: &Span) -> Result<Expr, RuleError> {
    let mut parser = Parser::new(span);
    let expr = parser.expression(0)?;
    parser.expect("")?;
    Ok(expr)
}

/// The names that stand before a round bracket, in order, but for keywords.
pub(crate) fn calls(span: &Span) -> Vec<Span> {
    let (mut parser, mut calls) = (Parser::new(span), Vec::new());
    while !parser.token.text().is_empty() {
        let (start, end) = (parser.token.start, parser.token.end);
        parser.skip();
        if parser.token.text() == "(" && is_name(&span.source.text[start..end]) {
            calls.push(span.at(start, end));
        }
    }
    calls
}

/// `name(a: type, b: type)`, as the name and each parameter with its type.
pub(crate) fn signature(span: &Span) -> Result<(Span, Vec<(Span, Span)>), RuleError> {
    let mut parser = Parser::new(span);
    let read = |parser: &mut Parser| {
        let name = parser.name()?;
        parser.expect("(")?;
        let parameters = parser.list(")", |parser| {
            let name = parser.name()?;
            parser.expect(":")?;
            Ok((name, parser.name()?))
        })?;
        parser.expect("")?;
        Ok((name, parameters))
    };
    read(&mut parser)
        .map_err(|error: RuleError| error.advise("write a heading such as `is_thin(a: face, limit: length)`"))
}

struct Parser {
    /// The next token; empty at the end.
    token: Span,
    /// Where the last token ended, and where the text does.
    passed: usize,
    end: usize,
    depth: usize,
}

impl Parser {
    fn new(span: &Span) -> Self {
        let mut parser =
            Self { token: span.at(span.start, span.start), passed: span.start, end: span.end, depth: 0 };
        parser.skip();
        parser
    }

    fn advance(&mut self) -> Span {
        let token = self.token.clone();
        self.skip();
        token
    }

    fn skip(&mut self) {
        let mut rest = self.token.source.text[self.token.end..self.end].trim_start();
        while rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
        let run = |from: usize, of: fn(char) -> bool| {
            from + rest[from..].find(|c| !of(c)).unwrap_or(rest.len() - from)
        };
        let length = match rest.as_bytes() {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                let digits = run(0, |c| c.is_ascii_digit() || c == '.');
                match rest.as_bytes()[digits..] {
                    [b'e' | b'E', b'-' | b'+' | b'0'..=b'9', ..] => run(digits + 2, |c| c.is_ascii_digit()),
                    _ => digits,
                }
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => run(0, |c| c.is_ascii_alphanumeric() || c == '_'),
            [b'<' | b'>' | b'=' | b'!', b'=', ..]
            | [b'=', b'>', ..]
            | [b'&', b'&', ..]
            | [b'|', b'|', ..] => 2,
            _ => rest.chars().next().map_or(0, char::len_utf8),
        };
        let start = self.end - rest.len();
        self.passed = self.token.end;
        (self.token.start, self.token.end) = (start, start + length);
    }

    #[inline(always)]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.token.source.text.as_bytes()[self.token.start..self.token.end] == *text.as_bytes();
        if found {
            self.skip();
        }
        found
    }

    fn unexpected(&self, wanted: &str) -> RuleError {
        let (found, advice) = match self.token.text() {
            "" => {
                return self
                    .token
                    .error(format!("expected {wanted}, but the text ends"))
                    .advise("finish the expression, and close its brackets");
            }
            found @ "=" => (found, "compare with `==`"),
            found @ ("&&" | "&") => (found, "write `and`"),
            found @ ("||" | "|") => (found, "write `or`"),
            found @ "!" => (found, "write `not`"),
            found @ "^" => (found, "multiply it by itself"),
            found @ ("AND" | "OR" | "NOT" | "IN") => (found, "write keywords in lower case"),
            found @ "," => (found, "write decimals with a point, and put several values in `[…]`"),
            found => (found, "look for a missing operator, comma or bracket before it"),
        };
        self.token.error(format!("expected {wanted}, found `{found}`")).advise(advice)
    }

    fn expect(&mut self, text: &str) -> Result<(), RuleError> {
        let wanted = || if text.is_empty() { "the end".into() } else { format!("`{text}`") };
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&wanted())) }
    }

    fn name(&mut self) -> Result<Span, RuleError> {
        if is_name(self.token.text()) { Ok(self.advance()) } else { Err(self.unexpected("a name")) }
    }

    fn list<T>(
        &mut self,
        close: &str,
        item: impl Fn(&mut Self) -> Result<T, RuleError>,
    ) -> Result<Vec<T>, RuleError> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") {
                self.expect(close)?;
                break;
            }
        }
        Ok(items)
    }

    fn deeper(&mut self) -> Result<(), RuleError> {
        self.depth += 1;
        let error = || {
            self.token
                .error("the expression is too deeply nested")
                .advise("name its parts in `let` or `define`")
        };
        if self.depth > MOST_DEPTH { Err(error()) } else { Ok(()) }
    }

    fn since(&self, first: &Span, form: Form) -> Expr {
        Expr { span: first.at(first.start, self.passed), form }
    }

    /// An expression whose operators all bind tighter than `looser`.
    fn expression(&mut self, looser: u8) -> Result<Expr, RuleError> {
        let (first, depth) = (self.token.clone(), self.depth);
        self.deeper()?;
        let mut left = self.operand()?;
        while self.eat(".") {
            self.deeper()?;
            let field = self.name()?;
            left = self.since(&first, Form::Field(Box::new(left), field));
        }
        let mut compared = false;
        while let Some((operator, tightness)) = operator(self.token.text()).filter(|found| found.1 > looser) {
            if std::mem::replace(&mut compared, tightness == COMPARISON) && compared {
                return Err(self
                    .token
                    .error("comparisons cannot be chained")
                    .advise("write `a < b and b < c`"));
            }
            self.deeper()?;
            self.skip();
            if operator == Operator::NotIn {
                self.expect("in")?;
            }
            let right = self.expression(tightness)?;
            left = self.since(&first, Form::Binary(operator, Box::new([left, right])));
        }
        self.depth = depth;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr, RuleError> {
        let first = self.token.clone();
        let form = if self.eat("(") {
            let inner = self.expression(0)?;
            self.expect(")")?;
            return Ok(inner);
        } else if self.eat("[") {
            Form::List(self.list("]", |parser| parser.expression(0))?)
        } else if self.eat("'") {
            let name = self.name()?;
            self.expect("'")?;
            Form::Class(name)
        } else if self.eat("-") {
            Form::Negate(Box::new(self.expression(6)?))
        } else if self.eat("+") {
            return self.expression(6);
        } else if self.eat("not") {
            Form::Not(Box::new(self.expression(3)?))
        } else if self.eat("if") {
            let mut parts = vec![self.expression(0)?];
            self.expect("then")?;
            parts.push(self.expression(0)?);
            if self.eat("else") {
                parts.push(self.expression(0)?);
            }
            Form::If(parts)
        } else if is_name(first.text()) {
            self.skip();
            // These two are no keywords, as a file may already use them as names.
            if first.text() == "let" && is_name(self.token.text()) {
                self.binding()?
            } else if first.text() == "choose" && self.eat("{") {
                return self.choices();
            } else if self.eat("(") {
                Form::Call(first.clone(), self.list(")", |parser| parser.expression(0))?)
            } else if self.eat("=>") {
                Form::Lambda(first.clone(), Box::new(self.expression(0)?))
            } else {
                Form::Name
            }
        } else {
            self.number()?
        };
        Ok(self.since(&first, form))
    }

    /// The rest of `let name = value; body`.
    fn binding(&mut self) -> Result<Form, RuleError> {
        let name = self.name()?;
        self.expect("=")?;
        let value = self.expression(0)?;
        self.expect(";")?;
        Ok(Form::Let(name, Box::new([value, self.expression(0)?])))
    }

    /// The rest of `choose { condition: value, …, else: value }`, as one `if` within another.
    fn choices(&mut self) -> Result<Expr, RuleError> {
        let first = self.token.clone();
        self.deeper()?;
        let condition = if self.eat("else") { None } else { Some(self.expression(0)?) };
        self.expect(":")?;
        let value = self.expression(0)?;
        let has_more = self.eat(",") && self.token.text() != "}" && condition.is_some();
        let rest = if has_more { Some(self.choices()?) } else { self.expect("}").map(|()| None)? };
        Ok(match condition {
            Some(condition) => {
                self.since(&first, Form::If([condition, value].into_iter().chain(rest).collect()))
            }
            None => value,
        })
    }

    fn number(&mut self) -> Result<Form, RuleError> {
        let number = self.token.text().parse::<f64>().ok().filter(|number| number.is_finite());
        let number = number.ok_or_else(|| self.unexpected("a value"))?;
        self.skip();
        match UNITS.into_iter().find(|unit| unit.0 == self.token.text()) {
            Some((_, dimension, size)) => {
                self.skip();
                Ok(Form::Number(number * size, dimension))
            }
            None if self.token.text() == "in" => {
                Err(self.token.error("`in` is no unit").advise("write `inch`"))
            }
            None if is_name(self.token.text()) => Err(self.token.unknown("unit", UNITS.map(|unit| unit.0))),
            None => Ok(Form::Number(number, Dimension::NONE)),
        }
    }
}
