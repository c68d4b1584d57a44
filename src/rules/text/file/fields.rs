//! The fields of a rule file. The reader checks names against these tables, and the reference is
//! written from them.

pub(crate) struct Layout {
    pub noun: &'static str,
    /// The least that one must write.
    pub sample: &'static str,
    pub required: &'static [&'static str],
    /// Each name with its meaning.
    pub fields: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub(crate) const FILE: Layout = Layout {
    noun: "file",
    sample: "(version: 1, rules: […])",
    required: &["version"],
    fields: &[
        ("version", "1."),
        ("import", "Paths from this file's folder, or built-in packs. Each is loaded once, and its rules run first."),
        ("model", "A built-in model, or a path from this file's folder. The last file to name one decides."),
        ("constants", "Numbers with units, or truths. They may use earlier ones. `--set` changes them."),
        ("set", "Other values for the constants of imported files, as `\"max_wall\": \"8 mm\"`."),
        ("define", "Functions, as `\"is_thin(a: face)\": \"…\"`. A parameter is a `face`, `faces`, `truth`, `number`, `length`, `area`, `angle`, `direction`, `point`, `class`, or a kind of feature. They cannot call themselves; use `grow`."),
        ("private", "Functions as in `define`, which no other file sees."),
        ("rules", "Run in order. A rule can use the features of those before it."),
        ("disable", "Kinds that are not reported. Rules that build on them still work."),
        ("extend", "More conditions, roles or measures for an imported kind; see below."),
        ("replace", "Rules that take the place of all imported rules of their kind. Later rules build on them, so they need the roles and measures that those use."),
        ("redefine", "New bodies for imported functions, for the packs too. Written as in `define`, with the same types. In this file, `old_` before the name calls the function as it was."),
        ("expect", "For each kind, the class that the network should see: `\"hole\": \"if it.through then 'through_hole'\"`. The feature is `it`. With a key such as `\"rib.side\"`, only that role has the class, and the network's feature may have more faces."),
        ("known_by", "For each kind, the faces by which a model that has learned this kind should know it: `\"pocket\": \"[it.bottom, it.wall]\"`. That check comes before the one of `expect`, unless a later file replaces the class. A kind with neither is not cross-checked."),
        ("limits", "For `\"kind.size\"`, how far it may be from its nominal: one deviation for both ways, or `[lower, upper]`. The feature is `it`. Undefined means none. A size named here is inspected even if its rule does not say so."),
        ("flags", "For each kind, texts with the conditions that raise them: `\"rib\": {\"too thin\": \"it.thickness < 2 mm\"}`. A flagged feature is worth a second look."),
        ("leave_out", "For each kind, a condition on which a feature is not reported, as another says it better: `\"hole\": \"any(it.wall, f => f in port)\"`. The feature is `it`. It is tested when all rules have run, so they still see the feature. The conditions of all files count."),
        ("order", "The kinds that a table begins with. The others follow in the order of their rules. The last file to give it decides."),
        ("suits", "A condition on the whole body and its features, by which a pack is chosen when none is named. Those of its `and` parts that read no features are tried before any rule runs."),
        ("suits_examples", "Parts for `recognize rules test`, each with whether `suits` holds for it: `\"frame.step\": \"true\"`."),
    ],
};

#[rustfmt::skip]
pub(crate) const RULE: Layout = Layout {
    noun: "rule",
    sample: r#"(kind: "slot", find: {"a": "plane"})"#,
    required: &["kind", "find"],
    fields: &[
        ("kind", "What it finds. Several rules may make one kind. Matches of one kind with the same faces are one feature."),
        ("hidden", "If `true`, its features serve later rules and are not reported. Their measures may be faces too. Those to which `expect` gives a class are among the body's `instances`."),
        ("find", "Each variable with the list that it ranges over: `plane`, a kind, or any expression of earlier variables."),
        ("let", "Names for expressions. Each is worked out only if needed."),
        ("where", "Conditions, in any order. As a table, `{\"thin\": \"…\"}`, each has a name that `explain` prints."),
        ("merge", "For a rule with one variable: the other matches to join with this one. Afterwards `group` is the joined matches, and the variable is the first of them."),
        ("keep", "Conditions tested after merging, as in `where`."),
        ("claims", "The name of a pool. Features that claim from one pool never share a face."),
        ("competes", "The name of a [contest](rules.md#contests). A match loses if better ones hold more than half of its stake: the edges between its faces, or with no such edges its faces."),
        ("stake", "The faces that count in the contest, if not all of the feature's."),
        ("prefer", "A number, or a table of named numbers and truths that are compared in order: `{\"closed\": \"…\", \"area\": \"…\"}`. The greatest wins, among all rules in a row that name the pool or contest. Of equal claims, the earlier rule's wins."),
        ("advice", "What a match holds its faces to be, by a model's kinds and roles: `{\"pocket\": \"[floor, walls]\", \"pocket.bottom\": \"floor\"}`. Where two matches of a [contest](rules.md#contests) are nearly tied, the network then chooses."),
        ("doubt", "If it holds, the feature is disputed. For a rule that has grouped faces by the network's links."),
        ("like", "A variable that ranges over a kind. The rule [takes over](rules.md#one-kind-like-another) that feature's roles, measures, inspections and summary."),
        ("omit", "Roles and measures that `like` does not take over."),
        ("roles", "Named sets of faces. Together they are the feature's faces; with no roles, the variables are."),
        ("measure", "Named numbers, vectors, lists of either, and truths. A class serves `summary` and `expect`, and is not printed. One that is undefined is left out. `position` orders the features. One whose name begins with `_` serves only rules: it may be of any type, and is not reported."),
        ("inspect", "The measures that become characteristics of a plan; see below."),
        ("summary", "Phrases for the table, with `{measure}` in them. A phrase is left out if its measure is undefined or false."),
        ("examples", "What `recognize rules test` holds the rule to; see below."),
    ],
};

#[rustfmt::skip]
pub(crate) const EXTENSION: Layout = Layout {
    noun: "extension",
    sample: r#"(kind: "rib", where: ["it.height > 5 mm"])"#,
    required: &["kind"],
    fields: &[
        ("kind", "The kind whose rules are extended. Each of their matches is `it`, with its roles and measures."),
        ("let", "Names for expressions."),
        ("where", "Conditions. A match that fails one is no feature, for later rules too."),
        ("roles", "More roles, whose faces join the feature."),
        ("measure", "More measures. One with the name of an old one gives it a new value."),
        ("inspect", "Those of these measures that become characteristics."),
        ("summary", "More phrases for the table, with these measures in them."),
        ("examples", "As in a rule. They count the kind's features, and give sizes of these measures."),
    ],
};

#[rustfmt::skip]
pub(crate) const INSPECTION: Layout = Layout {
    noun: "inspection",
    sample: r#"(size: "width")"#,
    required: &["size"],
    fields: &[
        ("size", "A measure that is a length or an angle."),
        ("on", "The faces to probe; by default all. If there are none, the size is not inspected."),
        ("broken_edge", "For general tolerances: whether it is the size of an outside round or a chamfer."),
        ("leg", "For general tolerances: the shorter side of an angle."),
    ],
};

#[rustfmt::skip]
pub(crate) const EXAMPLE: Layout = Layout {
    noun: "example",
    sample: r#"(part: "block.step", count: 1)"#,
    required: &["part"],
    fields: &[
        ("part", "A STEP file, by its path from this file's folder."),
        ("count", "How many features this rule finds in it. With 0, it must not match."),
        ("sizes", "For each measure that is a number, a truth or a class, the value that all its features have, or a list with one value for each, in any order. They must agree within 0.001 mm or 0.01°."),
        ("faces", "Features that must be among them, each as the list of all its face numbers."),
        ("not", "Sets of faces that are no such feature. None of its features may lie within one, or hold all of one."),
    ],
};
