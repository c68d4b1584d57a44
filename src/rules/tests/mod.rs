//! Normal forms mean what the originals do, and the reference says what the tables do.

pub(super) mod released;

use std::fmt::Write;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::brep::Body;
use crate::graph::tests::{body, seeded};
use crate::graph::{Aag, PatchId};
use crate::rules::compile::check::Checker;
use crate::rules::compile::globals::Globals;
use crate::rules::compile::logic::{contradict, implies};
use crate::rules::compile::simplify::simplify;
use crate::rules::language::program::{Op, Program, Slot};
use crate::rules::language::types::Type;
use crate::rules::language::vocabulary::{Returns, SECTIONS, World};
use crate::rules::run::evaluate::{Evaluator, Frame};
use crate::rules::text::built_in::{BuiltIn, PACKS};
use crate::rules::text::diagnostic::Problems;
use crate::rules::text::file::RuleFile;
use crate::rules::text::file::fields::{EXAMPLE, EXTENSION, FILE, INSPECTION, Layout, RULE};
use crate::rules::text::source::Span;

static BODY: LazyLock<Body> = LazyLock::new(|| body("eased_top_rib"));

/// A condition on the faces `a` and `b`, as written and in normal form.
fn both_forms(text: &str) -> [(Program, egg::Id); 2] {
    let globals = Globals::default();
    let mut checker = Checker::new(&globals, 2);
    checker.bind("a", Slot(0), Type::FACE);
    checker.bind("b", Slot(1), Type::FACE);
    let written = checker.text_as(&Span::whole("test".into(), text.into()), Type::TRUTH).unwrap();
    let mut root = written;
    let normal = simplify(&checker.program, [&mut root]).program;
    [(checker.program, written), (normal, root)]
}

fn length() -> impl Strategy<Value = String> {
    // Radii and distances are often undefined, and some sizes are right on a constant.
    let leaves = [
        "radius(a)",
        "radius(b)",
        "distance(a, b)",
        "distance(b, a)",
        "0 mm",
        "3.47 mm",
        "4.28 mm",
        "3.4701 mm",
        "1e308 mm",
    ];
    select(leaves.map(String::from).to_vec()).prop_recursive(2, 6, 2, |inner| {
        let forms = select(vec![
            "(# + @)",
            "(# - @)",
            "(# * (@ / 1 mm))",
            "(# / (@ / 1 mm))",
            "-otherwise(#, @)",
            "max([#, @])",
        ]);
        (forms, inner.clone(), inner).prop_map(|(form, x, y)| form.replace('#', &x).replace('@', &y))
    })
}

fn condition() -> impl Strategy<Value = String> {
    let tests = [
        "true",
        "false",
        "a in plane",
        "is_convex(b)",
        "adjacent(a, b)",
        "adjacent(b, a)",
        "solid_between(b, a)",
        "a == b",
    ];
    let comparison = (length(), select(vec!["<", "<=", ">", ">=", "==", "!="]), length())
        .prop_map(|(x, op, y)| format!("{x} {op} {y}"));
    prop_oneof![select(tests.map(String::from).to_vec()), comparison].prop_recursive(3, 10, 2, |inner| {
        let forms = select(vec![
            "(# and @)",
            "(# or @)",
            "not (# or @)",
            "not (not (#) and @)",
            "(# and (# or @))",
            "(# or not (#))",
            "(if # then @)",
            "(any(across(a), b => #) and @)",
        ]);
        (forms, inner.clone(), inner).prop_map(|(form, x, y)| form.replace('#', &x).replace('@', &y))
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_normal_form_evaluates_as_the_original(text in condition(), a: Index) {
        let graph = Aag::new(&BODY);
        let evaluator = Evaluator::new(World::new(&graph, None, 0), &[]);
        let forms = both_forms(&text);
        let mut conjuncts = Vec::new();
        forms[1].0.conjuncts(forms[1].1, &mut conjuncts);
        let impossible = conjuncts.iter().any(|&p| conjuncts.iter().any(|&q| contradict(&forms[1].0, p, q)));
        let mut frames = forms.each_ref().map(|form| Frame::new(&form.0));
        for b in graph.patch_ids() {
            let [written, normal] = [0, 1].map(|i| {
                frames[i].set(Slot(0), PatchId::new(a.index(graph.patch_ids().count())).into());
                frames[i].set(Slot(1), b.into());
                evaluator.value(&forms[i].0, &mut frames[i], forms[i].1).truth()
            });
            prop_assert_eq!(written, normal);
            prop_assert!(!(impossible && written));
            let mut holds = |id| evaluator.value(&forms[1].0, &mut frames[1], id).truth();
            for (p, q) in conjuncts.iter().flat_map(|&p| conjuncts.iter().map(move |&q| (p, q))) {
                prop_assert!(!implies(&forms[1].0, p, q) || !holds(p) || holds(q));
            }
        }
    }
}

#[test]
fn cheap_tests_come_first_and_equal_terms_are_shared() {
    let [_, (program, root)] = both_forms("distance(a, b) < 2 * 3 mm and distance(b, a) > 1 mm or a == b");
    assert!(matches!(program.node(program.node(root).args[0]).op, Op::Equal(_)));
    assert_eq!(program.nodes.iter().filter(|node| matches!(node.op, Op::Call(..))).count(), 1);
    assert!(program.nodes.iter().any(|node| node.op == Op::number(6.0)));
}

fn reference() -> String {
    let mut text = String::from(
        "# Vocabulary\n\nEvery field and function of the [rule language](rules.md). This page is written from the\n\
         checker's own tables by `UPDATE_DOCS=1 cargo test reference`.\n",
    );
    for Layout { noun, required, fields, sample } in [FILE, RULE, EXTENSION, INSPECTION, EXAMPLE] {
        write!(
            text,
            "\n## Fields of {}\n\nThe least is `{sample}`.\n\n| field | meaning |\n|---|---|\n",
            crate::rules::compile::advice::a(noun)
        )
        .unwrap();
        for (name, meaning) in fields {
            let note = if required.contains(name) { " Required." } else { "" };
            writeln!(text, "| `{name}` | {meaning}{note} |").unwrap();
        }
    }
    for &(heading, builtins) in &SECTIONS {
        write!(text, "\n## {heading}\n\n| name | gives | meaning |\n|---|---|---|\n").unwrap();
        for builtin in builtins {
            let gives = match builtin.returns {
                Returns::Is(of) => of.to_string(),
                Returns::First => "as its first argument".into(),
                Returns::Item => "an item".into(),
                Returns::Lists => "list of lists".into(),
                Returns::Gathered => "list".into(),
                Returns::NumberProduct => "number".into(),
                Returns::VectorProduct => "vector".into(),
            };
            writeln!(text, "| `{}` | {gives} | {} |", builtin.usage, builtin.meaning).unwrap();
        }
    }
    text
}

fn assert_is_current(path: &str, text: &str) {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, text).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap().replace('\r', ""), text);
}

#[test]
fn the_reference_is_current() {
    assert_is_current("docs/vocabulary.md", &reference());
}

/// Each public function of a pack, with the comment above it.
fn documented_functions(name: &str, text: &str) -> Vec<(String, String)> {
    let file = RuleFile::parse(Span::whole(name.into(), text.into()), &mut Problems::default()).unwrap();
    let entry = |(heading, _): &(Span, Span)| {
        let above = text[..heading.start].lines().rev().skip(1).map(str::trim);
        let mut comment: Vec<&str> = above.map_while(|line| line.strip_prefix("// ")).collect();
        comment.reverse();
        (heading.flat(), comment.join(" "))
    };
    file.functions.iter().map(entry).collect()
}

#[test]
fn the_reference_of_the_packs_functions_is_current() {
    let mut text = String::from(
        "# Functions of the packs\n\nA [rule file](rules.md) that imports a file below, or a pack that is made of it, can call and\n\
         `redefine` these. They are kept for good. The functions of earlier releases still work too, from\n\
         [`rules/released`](rules.md#names-of-earlier-releases). The other functions in the folders of `rules/` are the packs' own,\n\
         and may change.\n\nThis page is written from the functions' comments by `UPDATE_DOCS=1 cargo test reference`.\n",
    );
    for BuiltIn { path: name, contents: pack } in PACKS.iter().filter(|file| file.is_top()) {
        let functions = documented_functions(name, pack);
        if !functions.is_empty() {
            write!(text, "\n## {name}\n\n| function | meaning |\n|---|---|\n").unwrap();
        }
        for (heading, comment) in functions {
            assert!(!comment.is_empty(), "`{heading}` in {name}.ron has no comment above it");
            writeln!(text, "| `{heading}` | {comment} |").unwrap();
        }
    }
    assert_is_current("docs/functions.md", &text);
}
