//! Files that are valid but unusual, or wrong in a way that suppliers' files are.

use std::path::Path;

use recognize::{Recognizer, Report, RuleSet};

use crate::support::{features, recognize, run, sizes};

fn path(name: &str) -> String {
    format!("tests/unusual/{name}{}", if name.contains('.') { "" } else { ".step" })
}

fn read_path(path: impl AsRef<Path>) -> Report {
    Recognizer::new(RuleSet::load("machining").expect("it loads")).read_file(path).expect("it is read")
}

fn read(name: &str) -> Report {
    read_path(path(name))
}

fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).expect("the part exists")
}

#[test]
fn faces_keep_their_areas() {
    for (name, id, area) in [
        ("uneven_spline", 17, 320.0262),
        ("many_spans.stpz", 17, 1067.7402),
        ("coil_spring.stpz", 17, 89.9683),
        ("arc_ends_swapped", 327, 620.2642),
        ("arc_ends_swapped", 89, 530.663),
        ("short_arc", 196, 628.3185),
    ] {
        let report = read(name);
        let face = report.bodies[0].faces.iter().find(|face| face.id.number() == id).expect(name);
        assert!((face.area / area - 1.0).abs() < 1e-3, "{name}: {}", face.area);
        assert!(report.warnings.iter().all(|warning| warning.contains("swapped")), "{:?}", report.warnings);
    }
}

#[test]
fn an_arc_of_no_length_is_a_whole_circle_if_its_face_needs_that() {
    let text = text("short_arc");
    let moved =
        text.lines().find(|line| line.contains("CARTESIAN_POINT") && line.contains("4.999999")).unwrap();
    let text = text
        .replace(moved, &format!("{}=CARTESIAN_POINT('',(5.,1.E-7,10.));", moved.split('=').next().unwrap()));
    let report = recognize(&text);
    assert_eq!((sizes(&report, "hole", "diameter"), report.warnings), (vec![10.0], Vec::new()));
}

#[test]
fn the_volume_says_which_faces_are_inside_out() {
    let report = read("planes_flagged_wrong");
    assert!(features(&report, "pocket").is_empty() && report.bodies[0].unexplained.is_empty());
    assert!(
        report.warnings[0].contains("#17, #57, #122, #146, #171, #188 inside out"),
        "{:?}",
        report.warnings
    );
}

#[test]
fn construction_surfaces_are_no_solids() {
    let report = read("loose_sleeves");
    assert_eq!(report.bodies.iter().filter(|body| body.solid).count(), 1);
    assert_eq!(sizes(&report, "hole", "diameter"), [3.0]);
}

#[test]
fn other_ways_to_write_a_part_give_the_same_features() {
    let features = |report: &Report| serde_json::to_value(&report.bodies[0].features).unwrap();
    let plain = features(&read("base"));
    for name in
        ["surface_replica", "subface", "offset_curve", "point_on_curve", "padded.stpz", "edition3_root.stpz"]
    {
        let report = read(name);
        assert_eq!((features(&report), report.warnings), (plain.clone(), Vec::new()), "{name}");
    }
    assert_eq!(read("solid_replica").bodies[0].placements[1].origin, [100.0, 0.0, 0.0]);
    assert_eq!(read("name_codepage").bodies[0].name, "Корпус");
    assert_eq!(read("name_section_sign").bodies[0].name, "Abs §");
}

#[test]
fn what_is_not_read_is_named_and_fails_strict() {
    assert_eq!(run(&[&path("base"), "--strict"]).0, 0);
    for (name, words) in [
        ("external_part", "\"Bracket\" is not read: it lies in bracket.stp"),
        ("reference_section", "\"Bracket\" is not read: it lies in bracket.stp#solid"),
        ("mesh_part", "\"Bracket\" is not read: it is only a mesh"),
        ("scaled_instance", "2 times its size"),
    ] {
        let (code, _, error) = run(&[&path(name), "--strict"]);
        assert!(code == 3 && error.contains(words), "{name}: {error}");
    }
    let other = recognize(&text("mesh_part").replace("TESSELLATED_SOLID", "CSG_SOLID"));
    assert!(other.warnings[0].contains("given as CSG_SOLID"));
}

#[test]
fn a_reference_is_followed_only_in_or_below_the_folder() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("job");
    std::fs::create_dir_all(folder.join("parts")).unwrap();
    for place in [folder.join("parts/bracket.stp"), root.path().join("bracket.stp")] {
        std::fs::copy(path("short_arc"), place).unwrap();
    }
    let with = |reference: &str| {
        std::fs::write(folder.join("top.step"), text("external_part").replace("bracket.stp", reference))
            .unwrap();
        read_path(folder.join("top.step"))
    };
    let report = with("parts/bracket.stp");
    assert_eq!((report.bodies[1].file.as_deref(), report.warnings.len()), (Some("parts/bracket.stp"), 0));
    assert_eq!(report.bodies[1].placements[0].origin, [100.0, 0.0, 0.0]);

    let absolute = root.path().join("bracket.stp").display().to_string();
    let mut refused = vec![
        ("../bracket.stp", "not in or below"),
        (&absolute, "not in or below"),
        ("top.step", "leads back"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, folder.join("link.stp")).unwrap();
        refused.push(("link.stp", "not in or below"));
    }
    for (reference, why) in refused {
        let report = with(reference);
        assert!(report.bodies.len() == 1 && report.warnings[0].contains(why), "{:?}", report.warnings);
    }
}

#[test]
fn a_lost_semicolon_is_blamed_on_its_own_entity() {
    let broken = text("base").replacen("(0.,0.,0.));", "(0.,0.,0.))", 1);
    let error = Recognizer::default().read_bytes("a.step", broken.into()).unwrap_err();
    assert!(error.cause.contains("entity #12 lacks the `;`"), "{error}");
}

#[test]
fn points_fix_their_surface_and_part_of_a_cone_is_a_segment() {
    let qif = run(&[&path("quarter_chamfer"), "--format", "qif"]).1;
    assert!(qif.contains("<ConicalSegmentFeatureNominal") && !qif.contains("<ConeFeature"));
    let report = Recognizer::default().with_probe(2.0).unwrap().read_file(path("shallow_pocket")).unwrap();
    let probes = features(&report, "pocket")[0].probes.as_ref().unwrap();
    assert!(
        !probes.unreached.is_empty()
            || probes.pairs.iter().any(|pair| {
                (probes.points[pair[0]].point[2] - probes.points[probes.pairs[0][0]].point[2]).abs() >= 0.05
            })
    );
}
