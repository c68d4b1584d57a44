//! CSV, QIF and the page, and where they are written.

use std::collections::HashSet;
use std::path::Path;

use glam::DAffine3;

use crate::support::rewrite::Entities;
use crate::support::{run, text_of};

fn path(folder: &Path, name: &str) -> String {
    folder.join(name).display().to_string()
}

/// A copy of a part whose product has another name.
fn named(folder: &Path, name: &str) -> String {
    let text = text_of("clevis");
    let old = text.split("PRODUCT('").nth(1).and_then(|rest| rest.split('\'').next()).expect("a product");
    std::fs::write(folder.join("named.step"), text.replace(old, name)).expect("the part is written");
    path(folder, "named.step")
}

/// The text of each element with this name.
fn texts<'a>(document: &'a str, name: &str) -> Vec<&'a str> {
    document.split(&format!("<{name}>")).skip(1).filter_map(|rest| rest.split('<').next()).collect()
}

#[test]
fn csv_has_a_row_for_each_characteristic_in_the_unit_asked_for() {
    let (code, out, _) = run(&[
        "examples/frame.step",
        "--format",
        "csv",
        "--only",
        "rib",
        "--units",
        "inch",
        "--tolerance",
        "iso2768-m",
    ]);
    assert!(code == 0 && out.starts_with("\u{feff}file,body,number,feature,kind,characteristic,nominal,lower,upper,unit,position,status,faces,flags,varies,limits_from,requirement\r\n"));
    let rows: Vec<_> = csv::Reader::from_reader(out.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 2 * 22);
    assert_eq!(
        rows[0].iter().skip(3).take(7).collect::<Vec<_>>(),
        ["RIB_1", "rib", "thickness", "0.0681102", "0.0641732", "0.0720472", "inch"]
    );
    assert!(rows[0][10].ends_with("in part coordinates"));
    assert!(run(&["examples/frame.step", "--units", "inch"]).1.contains("8 × rib, 0.0681 thick"));
}

#[test]
fn names_stay_text_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["=1+1", "+A1", "-2", "@SUM(A1)", " =1"] {
        assert!(
            run(&[&named(folder.path(), name), "--format", "csv"]).1.contains(&format!(",'{name},1,")),
            "{name}"
        );
    }
    let part = named(folder.path(), r"</script><b>&\X\01");
    assert!(run(&[&part, "--format", "qif"]).1.contains("&lt;/script&gt;&lt;b&gt;&amp;\u{fffd}"));
    let page = run(&[&part, "--format", "html"]).1;
    assert!(page.contains(r"\u003c/script>\u003cb>") && !page.contains("<b>"));
}

#[test]
fn qif_gives_each_kind_its_type() {
    for (part, only, wanted) in [
        (
            "staggered",
            "rib",
            &["<OppositeParallelPlanesFeatureDefinition", "EXTERNAL", "<ThicknessCharacteristicItem"][..],
        ),
        ("drafted_rib", "rib", &["<OppositeAngledPlanesFeatureDefinition", "<DraftAngle>-"]),
        (
            "slot_is_no_rib",
            "slot",
            &["<OppositeParallelPlanesFeatureDefinition", "INTERNAL", "<WidthCharacteristicItem"],
        ),
        (
            "counterbore-halves",
            "hole",
            &["<CylinderFeatureItem", "<DiameterCharacteristicItem", "<DepthCharacteristicItem"],
        ),
        (
            "nested_pockets",
            "fillet",
            &["<CylindricalSegmentFeatureItem", "<ToroidalSegmentFeatureItem", "<RadiusCharacteristicItem"],
        ),
        ("bolt_circle", "bolt_circle", &["<BestFit", "<DiameterCharacteristicItem"]),
    ] {
        let rules = if only == "rib" { "aerospace" } else { "machining" };
        let document =
            run(&[&format!("tests/parts/{part}.step"), "--format", "qif", "--only", only, "--rules", rules])
                .1;
        assert!(wanted.iter().all(|text| document.contains(text)), "{part}: {document}");
    }
}

#[test]
fn qif_counts_references_and_normals_hold() {
    let document = run(&["examples/frame.step", "--format", "qif"]).1;
    let ids: Vec<&str> = document.split(" id=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    let known: HashSet<&str> = ids.iter().copied().collect();
    assert!(known.len() == ids.len() && document.contains(&format!("idMax=\"{}\"", ids.len())));
    for name in [
        "Id",
        "FeatureDefinitionId",
        "FeatureNominalId",
        "WholePointSetId",
        "CharacteristicDefinitionId",
        "CharacteristicNominalId",
    ] {
        assert!(
            !texts(&document, name).is_empty() && texts(&document, name).iter().all(|id| known.contains(id)),
            "{name}"
        );
    }
    let squared = |text: &&str| text.split(' ').map(|c| c.parse::<f64>().unwrap().powi(2)).sum::<f64>();
    assert!(texts(&document, "Normal").iter().all(|normal| (squared(normal) - 1.0).abs() < 1e-9));
    let lines: Vec<(usize, &str)> =
        document.lines().map(|line| (line.len() - line.trim_start().len(), line.trim_start())).collect();
    for (place, (depth, line)) in lines.iter().enumerate().filter(|(_, line)| line.1.contains(" n=\"")) {
        let inside = lines[place + 1..].iter().take_while(|inner| inner.0 > *depth);
        let count = inside.filter(|inner| inner.0 == depth + 1 && !inner.1.starts_with("</")).count();
        assert!(line.contains(&format!(" n=\"{count}\"")), "{line}");
    }
}

#[test]
fn the_extension_picks_the_format_and_a_folder_gets_a_file_for_each_input() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    for (name, start) in [
        ("a.CSV", "\u{feff}file"),
        ("a.qif", "<?xml"),
        ("a.html", "<!doctype"),
        ("a.json", "{"),
        ("a.txt", "tests"),
    ] {
        assert_eq!(run(&["tests/parts/clevis.step", "-o", &path(folder.path(), name)]).0, 0);
        assert!(read(name).starts_with(start), "{name}");
    }
    let twice = ["tests/parts/clevis.step", "tests/parts/clevis.step", "--format", "qif"];
    assert!(run(&twice).2.contains("give -o a folder"));
    assert_eq!(run(&[&twice[..], &["-o", &path(folder.path(), "plans")]].concat()).0, 0);
    assert_eq!(read("plans/clevis.qif"), read("plans/clevis-2.qif"));
}

#[test]
fn a_failure_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let [plan, broken, rules] = ["plan.csv", "broken.step", "shop.ron"].map(|name| path(folder.path(), name));
    [&plan, &broken, &rules].iter().for_each(|file| std::fs::write(file, "old").unwrap());
    assert_eq!(run(&[&broken, "-o", &plan]).0, 1);
    assert_eq!(run(&["examples/frame.step", "--only", "ribz", "-o", &plan]).0, 2);
    assert_eq!(run(&["examples/frame.step", "-o", &rules]).0, 2);
    assert!([&plan, &rules].iter().all(|file| std::fs::read_to_string(file).unwrap() == "old"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
}

/// The rows of the short table that have this kind, without their margins.
fn rows_of(kind: &str, args: &[&str]) -> Vec<String> {
    let table = run(args).1;
    let rows = table.lines().filter(|line| line.contains(&format!(" × {kind},")));
    rows.map(|row| row.trim().to_string()).collect()
}

/// The rows of a user's kind that is made of each of four ribs, two 2 mm thick and two 2.5 mm.
fn rows_of_own_kind(measure: &str, summary: &str) -> Vec<String> {
    let folder = tempfile::tempdir().expect("a folder");
    let rules = path(folder.path(), "own.ron");
    let text = format!(
        r#"(version: 1, import: ["aerospace"], rules: [(kind: "own", find: {{"r": "rib"}},
            measure: {{{measure}}}, summary: [{summary}])])"#
    );
    std::fs::write(&rules, text).expect("the rules are written");
    rows_of("own", &["examples/wing_rib.step", "--no-model", "--rules", &rules])
}

#[test]
fn the_name_of_a_measure_says_whether_a_row_gives_its_range() {
    let gathered = |measure, summary, row: &str| assert_eq!(rows_of_own_kind(measure, summary), [row]);
    let parted = |measure, summary| assert_eq!(rows_of_own_kind(measure, summary).len(), 2, "{summary}");
    gathered(r#""height": "r.thickness""#, r#""{height} high""#, "4 × own, 2.00 to 2.50 high");
    parted(r#""gauge": "r.thickness""#, r#""{gauge} high""#);

    let outline = r#""length": "9 mm", "width": "r.thickness""#;
    gathered(outline, r#""{length} × {width}""#, "4 × own, 9.00 × 2.00 to 2.50");
    parted(outline, r#""{length} long", "{width} wide""#);

    let round = r#""diameter": "9 mm", "depth": "r.thickness", "through": "r.thickness > 0 mm""#;
    gathered(round, r#""{depth} deep""#, "4 × own, 2.00 to 2.50 deep");
    gathered(
        round,
        r#""Ø{diameter}", "{depth}", "through{through}""#,
        "4 × own, Ø9.00, 2.00 to 2.50, through",
    );
    parted(round, r#""Ø{diameter}", "{depth}""#);
}

#[test]
fn a_row_spans_its_features_in_the_unit_asked_for_and_json_keeps_each() {
    let part = "examples/wing_rib.step";
    assert_eq!(
        rows_of("hole", &[part, "--units", "inch"]),
        ["2 × hole, Ø1.9685, 0.0787 deep, through", "3 × hole, Ø2.7559, 0.0787 to 0.0984 deep, through"]
    );
    let json = run(&[part, "--format", "json"]).1;
    for depth in ["2.00", "2.50"] {
        assert!(json.contains(&format!(r#""summary":"Ø70.00, {depth} deep, through""#)), "{depth}");
    }
}

/// The line of a table that gives the stock and the setups.
fn making(args: &[&str]) -> String {
    let table = run(args).1;
    table.lines().map(str::trim).find(|line| line.starts_with("stock ")).unwrap_or(&table).to_string()
}

#[test]
fn the_table_gives_the_stock_and_counts_setups_from_one() {
    let rib = making(&["examples/wing_rib.step"]);
    assert!(
        rib.starts_with("stock 600.00 × 160.00 × 32.50 block; setup") && rib.contains(" 1 from +Z"),
        "{rib}"
    );
    let shaft = making(&["tests/parts/shaft.step", "--units", "inch"]);
    assert!(
        shaft.starts_with("stock Ø1.1811 × 3.5433 bar; setup") && shaft.contains(" 1 turned from "),
        "{shaft}"
    );
    let list = run(&["examples/wing_rib.step", "--list", "--only", "pocket"]).1;
    assert_eq!(list.matches("  setup 1 from +Z\n").count(), list.matches("POCKET_").count(), "{list}");
}

#[test]
fn a_setup_has_the_name_of_an_axis_only_if_it_lies_along_one() {
    let folder = tempfile::tempdir().unwrap();
    let turned = path(folder.path(), "turned.step");
    for (degrees, direction) in [(90.0, "-Y"), (180.0, "-Z"), (30.0, "(0, -0.5, 0.866)")] {
        let mut file = Entities::parse(&std::fs::read_to_string("examples/wing_rib.step").unwrap());
        file.transform(DAffine3::from_rotation_x(f64::to_radians(degrees)));
        std::fs::write(&turned, file.text()).unwrap();
        let line = making(&[&turned]);
        assert!(line.contains(&format!(" 1 from {direction}")), "{line}");
    }
}
