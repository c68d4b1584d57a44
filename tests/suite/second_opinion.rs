//! Rules that take too few faces, too many, or read them sideways; and ties that the network decides.

use recognize::{EntityId, Feature, Format, LengthUnit, Model, Recognizer, Report, RuleSet, Status};

use crate::support::features;

fn read(part: &str, rules: &str, model: Option<&str>) -> Report {
    let rules = RuleSet::builder().text("mine.ron", rules).build().unwrap_or_else(|error| panic!("{error}"));
    let model = model.map(|name| Model::load(name).expect("it is built in"));
    let recognizer = Recognizer::new(rules).with_model(model);
    recognizer.read_file(format!("rules/parts/{part}.stpz")).expect("the part is read")
}

/// What a rule that is added to a pack finds with each milling model, beside the pack's own features of `right_kind`.
fn mistaken(part: &str, rule: &str, right_kind: &str) -> Vec<(Feature, Vec<Feature>)> {
    let of_model = |model: &str| {
        let rules =
            format!(r#"(version: 1, import: ["machining"], rules: [({rule}, measure: {{"mistake": "1"}})])"#);
        let all = read(part, &rules, Some(model)).bodies.remove(0).features;
        let (wrong, mut right): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|own| own.number("mistake").is_some());
        right.retain(|own| own.kind == right_kind);
        assert!(!wrong.is_empty(), "{model} finds no mistake in {part}");
        assert!(right.iter().all(|own| own.check.status == Status::Confirmed), "{model}: {part}");
        wrong.into_iter().map(move |wrong| (wrong, right.clone()))
    };
    ["aerospace", "machining"].into_iter().flat_map(of_model).collect()
}

fn role(feature: &Feature, name: &str) -> Vec<EntityId> {
    feature.roles.iter().filter(|role| role.name == name).flat_map(|role| role.faces.clone()).collect()
}

/// The words and the faces of the network's reading.
fn dispute(feature: &Feature) -> (&str, &[EntityId]) {
    assert_eq!(feature.check.status, Status::Disputed, "{:?}", feature.check);
    let other = feature.check.other_reading.as_ref().expect("a dispute says why");
    (&other.summary, &other.faces)
}

#[test]
fn a_floor_with_one_wall_is_told_which_walls_it_lacks() {
    let rule =
        r#"kind: "pocket", find: {"p": "pocket"}, roles: {"wall": "first(p.wall)", "bottom": "p.bottom"}"#;
    for (fragment, pockets) in mistaken("milled_pocket", rule, "pocket") {
        let (summary, faces) = dispute(&fragment);
        let mut whole = [role(&pockets[0], "bottom"), role(&pockets[0], "wall")].concat();
        whole.sort_unstable();
        assert!(summary.starts_with("a larger pocket, which also has #"), "{summary}");
        assert_eq!(faces, whole);
    }
}

#[test]
fn a_counterbore_alone_is_no_hole() {
    let rule = r#"kind: "hole", find: {"h": "hole"}, roles: {"wall": "most(h.wall, f => radius(f))"}"#;
    for (counterbore, holes) in mistaken("counterbore", rule, "hole") {
        assert_eq!(dispute(&counterbore).1, role(&holes[0], "wall"));
    }
}

#[test]
fn two_pockets_are_not_confirmed_as_one() {
    let rule = r#"kind: "pocket", find: {"p": "pocket"},
        roles: {"wall": "map(pocket, each => each.wall)", "bottom": "map(pocket, each => each.bottom)"}"#;
    for (both, _) in mistaken("unequal_pockets", rule, "pocket") {
        assert_ne!(both.check.status, Status::Confirmed);
    }
}

#[test]
fn a_pocket_on_its_side_is_told_its_floor() {
    let rule = r#"kind: "pocket", find: {"p": "pocket"},
        roles: {"wall": "[without(p.wall, first(p.wall)), p.bottom]", "bottom": "first(p.wall)"}"#;
    for (sideways, pockets) in mistaken("milled_pocket", rule, "pocket") {
        let (summary, faces) = dispute(&sideways);
        assert!(summary.starts_with("a pocket that lies another way: its floor is #"), "{summary}");
        assert_eq!(faces, role(&pockets[0], "bottom"));
    }
}

#[test]
fn a_pocket_that_is_called_a_slot_is_named() {
    let rule = r#"kind: "slot", find: {"p": "pocket"}, roles: {"wall": "p.wall", "bottom": "p.bottom"}"#;
    for (slot, _) in mistaken("milled_pocket", rule, "pocket") {
        assert_eq!(dispute(&slot).0, "a pocket, and no slot");
    }
}

/// The kind that wins where a pocket's faces are read as a slot, with the evidence `slot`, and as a pocket,
/// with that of 10 mm.
fn tie(slot: &str, model: Option<&str>) -> Report {
    let rule = |kind: &str, size: &str| {
        format!(
            r#"(kind: "{kind}", find: {{"floor": "filter(plane, f => is_floor(f))"}}, competes: "cuts",
            let: {{"all": "[floor, common(rising_from(floor), plane)]"}}, prefer: {{"size": "{size}"}},
            advice: {{"{kind}": "all"}}, roles: {{"wall": "all"}})"#
        )
    };
    let rules = [rule("slot", slot), rule("pocket", "10 mm")].join(",");
    let known_by = r#"known_by: {"slot": "it.wall", "pocket": "it.wall"}"#;
    read("milled_pocket", &format!(r#"(version: 1, {known_by}, rules: [{rules}])"#), model)
}

fn counts(report: &Report) -> [usize; 2] {
    ["slot", "pocket"].map(|kind| features(report, kind).len())
}

#[test]
fn the_network_decides_a_near_tie_and_the_report_says_so() {
    let report = tie("11 mm", Some("machining"));
    assert_eq!(counts(&report), [0, 1]);
    let check = &features(&report, "pocket")[0].check;
    assert!(check.advised && check.status == Status::RuleOnly, "{check:?}");
    let mut table = Vec::new();
    Format::Table.write(&Ok(report), LengthUnit::Millimetre, &mut table).unwrap();
    let table = String::from_utf8(table).unwrap();
    assert!(
        table.contains("the network chose POCKET_1") && table.contains("would give a slot on #"),
        "{table}"
    );
}

#[test]
fn geometry_decides_without_a_model_or_without_a_tie() {
    assert_eq!(counts(&tie("11 mm", None)), [1, 0]);
    let far = tie("20 mm", Some("machining"));
    assert_eq!(counts(&far), [1, 0]);
    assert_eq!(features(&far, "slot")[0].check.status, Status::Disputed);
    let agreed = tie("9 mm", Some("machining"));
    let check = &features(&agreed, "pocket")[0].check;
    assert!(!check.advised && check.status == Status::Confirmed, "{check:?}");
}
