//! Distances, edges and rays, asked for with `rules eval`.

use crate::support::run;

fn value(part: &str, expression: &str) -> String {
    let (code, out, error) = run(&["rules", "eval", part, expression, "--rules", "aerospace"]);
    assert_eq!(code, 0, "{error}");
    out.trim().into()
}

#[test]
fn the_least_distance_is_found_between_splines_too() {
    let least = "min(map(filter(flange, f => defined(f.min_thickness)), f =>
        nearest(first(f.side), without(f.side, first(f.side)))))";
    assert_eq!(value("rules/parts/bulged_flange.stpz", least), "2.884 mm");
}

#[test]
fn edges_and_rays_are_measured() {
    // A ring of radii 85 to 100, from height 58 to 61, in a tube that is 120 long.
    let names = "let bore = least(cylinder, f => radius(f)); let sides = across(bore);
        let middle = centre(bore); let up = undirected(axis(bore));";
    for (expression, wanted) in [
        ("edge_radius(bore, sides)", "85 mm"),
        ("distance(edge_centre(bore, sides), middle)", "1.5 mm"),
        ("edge_levels(bore, sides, up)", "[58 mm, 61 mm]"),
        ("edge_distance(bore, sides, middle + 85 mm * square_to(up))", "1.5 mm"),
        ("cast_distance(middle, square_to(up))", "85 mm"),
        ("nearest(middle + up * 100 mm, face)", "107.519 mm"),
        ("nearest(bore, most(cylinder, f => radius(f)))", "17 mm"),
        ("radii_about(sides, middle, up)", "[85 mm, 100 mm]"),
        ("helix_lead(face, middle, up)", "undefined"),
        ("rounded(sqrt(10 mm2), 0.5 mm) * tan(atan(2, 1))", "6 mm"),
    ] {
        assert_eq!(
            value("rules/parts/ribbed_tube.stpz", &format!("{names} {expression}")),
            wanted,
            "{expression}"
        );
    }
}

#[test]
fn a_helix_has_its_lead_and_its_hand() {
    let lead = "let core = most(cylinder, f => area(f)); helix_lead(face, centre(core), axis(core))";
    assert_eq!(value("tests/parts/left_hand_worm.stpz", lead), "-4 mm");
}

#[test]
fn eval_names_the_picked_faces_and_shows_a_mistake_in_its_place() {
    let eval = |expression: &str| {
        run(&["rules", "eval", "examples/parts/slide.step", expression, "--faces", "435,418"])
    };
    assert_eq!(eval("dihedral(a, b)").1, "300 deg\n");
    let (code, _, error) = eval("area(c)");
    assert!(code == 2 && error.contains("the expression:1:6: unknown name `c`"), "{error}");
}

#[test]
fn explain_names_the_face_that_spoils_a_not_any() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let rule =
        r#"(kind: "k", find: {"a": "plane"}, where: ["not any(across(a), f => dihedral(a, f) > 290 deg)"])"#;
    std::fs::write(&path, format!("(version: 1, rules: [{rule}])")).unwrap();
    let args = ["rules", "explain", "examples/parts/slide.step", "--faces", "418", "--kind", "k", "--rules"];
    let out = run(&[&args[..], &[path.to_str().unwrap()]].concat()).1;
    assert!(out.contains("it holds for f = #435"), "{out}");
}
