//! What the vocabulary says of some faces, and of each two of them.

use crate::graph::PatchId;
use crate::rules::author::trace::Tracer;
use crate::rules::author::words::{letter, show};
use crate::rules::compile::globals::Globals;
use crate::rules::language::types::Type;
use crate::rules::language::value::{EdgeKind, Value};
use crate::rules::language::vocabulary::{self, Builtin, Parameter};
use crate::rules::run::evaluate::Evaluator;

/// Pairs are described among no more faces than this.
const MOST_PAIRED: usize = 8;

/// The functions that take just so many faces.
fn functions(faces: usize) -> impl Iterator<Item = &'static Builtin> {
    let is_face = |parameter: &Parameter| matches!(parameter, Parameter::Is(Type::FACE | Type::FACES));
    let fits =
        move |builtin: &&Builtin| builtin.parameters.len() == faces && builtin.parameters.iter().all(is_face);
    vocabulary::all().map(|id| id.get()).filter(fits).filter(|builtin| {
        !["faces", "across", "span", "height_above", "edge_middle"].contains(&builtin.name())
    })
}

pub(super) fn describe(
    evaluator: &Evaluator<'_>,
    globals: &Globals,
    picked: &[PatchId],
    lines: &mut Vec<String>,
) {
    let tracer = |places: &[usize]| {
        let mut tracer = Tracer::new(evaluator, globals);
        places.iter().for_each(|&place| tracer.bind(&letter(place), picked[place].into(), Type::FACE));
        tracer
    };
    let facts = |tracer: &mut Tracer<'_>, texts: Vec<String>| -> Vec<String> {
        let fact = |text: String| match tracer.ask(&text)? {
            (Value::Truth(holds), _) => holds.then(|| format!("  {text}")),
            (Value::Number(0.0), _) if !text.starts_with("covered") => None,
            (_, words) => Some(format!("  {text} = {words}")),
        };
        texts.into_iter().filter_map(fact).collect()
    };
    for (place, &face) in picked.iter().enumerate() {
        let a = letter(place);
        lines.push(format!("{a} = {}", show(&evaluator.world, globals, &face.into(), Type::FACE)));
        let kinds = globals.kinds.kinds.iter().map(|kind| kind.name.as_str());
        let lists = functions(0)
            .map(|builtin| -> &str { builtin.name() })
            .filter(|name| *name != "face")
            .chain(kinds);
        let mut texts: Vec<String> = lists.map(|list| format!("{a} in {list}")).collect();
        texts.extend(functions(1).map(|builtin| format!("{}({a})", builtin.name())));
        texts.extend(EdgeKind::NAMED.map(|edge| format!("across({a}, {})", edge.0)));
        lines.extend(facts(&mut tracer(&[place]), texts));
    }
    let paired = picked.len().min(MOST_PAIRED);
    for (first, second) in
        (0..paired).flat_map(|first| (first + 1..paired).map(move |second| (first, second)))
    {
        let (a, b) = (letter(first), letter(second));
        let plain =
            functions(2).filter(|builtin| !["overlap_outline", "narrowest"].contains(&builtin.name()));
        let mut texts: Vec<String> =
            EdgeKind::NAMED[..3].iter().map(|edge| format!("{b} in across({a}, {})", edge.0)).collect();
        texts.extend(plain.map(|builtin| format!("{}({a}, {b})", builtin.name())));
        texts.push(format!("angle(normal({a}), normal({b}))"));
        lines.push(format!("{a} and {b}"));
        lines.extend(facts(&mut tracer(&[first, second]), texts));
    }
}
