//! The forms in which exporters write solids.

use std::f64::consts::PI;
use std::io::Write;

use recognize::{Format, Report, SurfaceKind};

use crate::support::rewrite::Entities;
use crate::support::writer::Writer;
use crate::support::{AEROSPACE, features, recognize, sizes, text_of};

#[track_caller]
fn assert_faces(report: &Report, wanted: &[(SurfaceKind, f64)]) {
    assert_eq!(report.warnings, [""; 0]);
    let faces = &report.bodies[0].faces;
    assert_eq!(faces.len(), wanted.len());
    for (face, (surface, area)) in faces.iter().zip(wanted) {
        assert_eq!(face.surface, *surface);
        assert!((face.area / area - 1.0).abs() < 2e-4, "{face:?} should have area {area}");
    }
}

/// A disc Ø60 × 10 with a Ø10 bore on the surface that `bore` writes.
fn washer(bore: impl Fn(&mut Writer) -> String) -> Report {
    let mut w = Writer::default();
    let [a, b, c, d] = [(30.0, 0.0), (30.0, 10.0), (5.0, 0.0), (5.0, 10.0)].map(|(r, z)| w.ring(r, z));
    let place = w.level(0.0);
    let (rim, bore) = (w.add(format!("CYLINDRICAL_SURFACE('',{place},30.)")), bore(&mut w));
    let faces = [
        w.band(&c, &d, &bore, false),
        w.band(&a, &b, &rim, true),
        w.cap(&[&a, &c], 0.0, false),
        w.cap(&[&b, &d], 10.0, true),
    ];
    let solid = w.solid(&faces);
    recognize(&w.part(&solid))
}

#[test]
fn swept_and_offset_surfaces_are_recovered_without_seams() {
    let upright_line = |w: &mut Writer| {
        let (start, up) = (w.point([5.0, 0.0, -70.0]), w.direction([0.0, 0.0, 1.0]));
        let vector = w.add(format!("VECTOR('',{up},1.)"));
        (w.add(format!("LINE('',{start},{vector})")), vector)
    };
    let extruded = |w: &mut Writer, radius: f64| {
        let (place, vector) = (w.level(3.0), upright_line(w).1);
        let circle = w.add(format!("CIRCLE('',{place},{radius:?})"));
        w.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{circle},{vector})"))
    };
    let revolved = |w: &mut Writer| {
        let (line, origin) = (upright_line(w).0, w.point([0.0; 3]));
        let axis = w.add(format!("AXIS1_PLACEMENT('',{origin},$)"));
        w.add(format!("SURFACE_OF_REVOLUTION('',{line},{axis})"))
    };
    let offset = |w: &mut Writer| {
        let basis = extruded(w, 3.0);
        w.add(format!("OFFSET_SURFACE('',{basis},2.,.F.)"))
    };
    for report in [washer(|w| extruded(w, 5.0)), washer(revolved), washer(offset)] {
        let (round, flat) = (SurfaceKind::Cylinder, (SurfaceKind::Plane, 875.0 * PI));
        assert_faces(&report, &[(round, 100.0 * PI), (round, 600.0 * PI), flat, flat]);
        assert_eq!(sizes(&report, "hole", "diameter"), [10.0]);
    }
}

#[test]
fn a_true_free_surface_keeps_its_area() {
    let mut w = Writer::default();
    let (lower, upper) = (w.ring(10.0, 0.0), w.ring(10.0, 20.0));
    let controls = [[10.0, 0.0, 0.0], [20.0, 0.0, 10.0], [10.0, 0.0, 20.0]].map(|p| w.point(p)).join(",");
    let profile = w.add(format!("BEZIER_CURVE('',2,({controls}),.UNSPECIFIED.,.F.,.F.)"));
    let axis = w.level(0.0);
    let barrel = w.add(format!("SURFACE_OF_REVOLUTION('',{profile},{axis})"));
    let faces =
        [w.band(&lower, &upper, &barrel, true), w.cap(&[&lower], 0.0, false), w.cap(&[&upper], 20.0, true)];
    let solid = w.solid(&faces);
    let strip = |t: f64| 2.0 * PI * (10.0 + 20.0 * t * (1.0 - t)) * (20.0 - 40.0 * t).hypot(20.0);
    let area = (0..1000).map(|i| strip((f64::from(i) + 0.5) / 1000.0) / 1000.0).sum();
    let cap = (SurfaceKind::Plane, 100.0 * PI);
    assert_faces(&recognize(&w.part(&solid)), &[(SurfaceKind::Freeform, area), cap, cap]);
}

#[test]
fn vertex_loops_bound_balls_rings_and_cone_tips() {
    let tip = |w: &mut Writer, at: [f64; 3]| {
        let vertex = w.vertex(at);
        w.add(format!("VERTEX_LOOP('',{vertex})"))
    };
    for (surface, kind, area) in [
        ("SPHERICAL_SURFACE('',@,12.)", SurfaceKind::Sphere, 576.0 * PI),
        ("TOROIDAL_SURFACE('',@,10.,2.)", SurfaceKind::Torus, 80.0 * PI * PI),
    ] {
        let mut w = Writer::default();
        let (place, ring) = (w.level(0.0), tip(&mut w, [12.0, 0.0, 0.0]));
        let surface = w.add(surface.replace('@', &place));
        let face = w.face(&[ring], &surface, true);
        let solid = w.solid(&[face]);
        assert_faces(&recognize(&w.part(&solid)), &[(kind, area)]);
    }
    let mut w = Writer::default();
    let (place, base) = (w.level(4.0), w.ring(3.0, 4.0));
    let cone = w.add(format!("CONICAL_SURFACE('',{place},3.,{})", 0.75f64.atan()));
    let loops = [w.round(&base, false), tip(&mut w, [0.0; 3])];
    let faces = [w.face(&loops, &cone, true), w.cap(&[&base], 4.0, true)];
    let solid = w.solid(&faces);
    assert_faces(
        &recognize(&w.part(&solid)),
        &[(SurfaceKind::Cone, 15.0 * PI), (SurfaceKind::Plane, 9.0 * PI)],
    );
}

#[test]
fn a_ring_face_is_the_lesser_piece_even_if_its_loops_run_backwards() {
    for backwards in [false, true] {
        let mut w = Writer::default();
        let (place, lower, upper) = (w.level(0.0), w.ring(12.0, 0.0), w.ring(10.0, 2.0));
        let torus = w.add(format!("TOROIDAL_SURFACE('',{place},10.,2.)"));
        let loops = [w.round(&lower, !backwards), w.round(&upper, backwards)];
        let faces = [w.face(&loops, &torus, true), w.cap(&[&lower], 0.0, false), w.cap(&[&upper], 2.0, true)];
        let solid = w.solid(&faces);
        let wanted = [
            (SurfaceKind::Torus, 4.0 * PI * (5.0 * PI + 2.0)),
            (SurfaceKind::Plane, 144.0 * PI),
            (SurfaceKind::Plane, 100.0 * PI),
        ];
        assert_faces(&recognize(&w.part(&solid)), &wanted);
    }
}

#[test]
fn a_faceted_void_faces_inwards_however_it_is_flagged() {
    for flag in [".F.", ".T."] {
        let mut w = Writer::default();
        let (outer, inner) = (w.cube(0.0, 40.0), w.cube(3.0, 37.0));
        let void = w.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},{flag})"));
        let solid = w.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
        let report = recognize(&w.part(&solid));
        assert_eq!(report.bodies[0].faces.len(), 12);
        assert_eq!(sizes(&report, "web", "thickness"), [3.0; 6]);
    }
}

#[test]
fn an_assembly_in_metres_places_a_part_in_millimetres() {
    let mut w = Writer::default();
    let (shell, own) = (w.cube(0.0, 10.0), w.level(0.0));
    let solid = w.add(format!("FACETED_BREP('Cube',{shell})"));
    let part = w.representation(&[&own, &solid], ".MILLI.");
    let map = w.add(format!("REPRESENTATION_MAP({own},{part})"));
    let (first, second) = (w.level(0.5), w.placement([2.0, 0.0, 0.0], [0.0, 1.0, 0.0]));
    let mapped = w.add(format!("MAPPED_ITEM('',{map},{first})"));
    let assembly = w.representation(&[&mapped, &second], "$");
    let motion = w.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{own},{second})"));
    w.add(format!(
        "(REPRESENTATION_RELATIONSHIP('','',{part},{assembly})\
         REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})SHAPE_REPRESENTATION_RELATIONSHIP())"
    ));
    let report = recognize(&w.text());
    let [body] = &report.bodies[..] else { panic!("one body, not {}", report.bodies.len()) };
    assert_eq!((body.name.as_str(), body.faces[0].area), ("Cube", 100.0));
    let placed: Vec<_> = body.placements.iter().map(|placement| (placement.origin, placement.z)).collect();
    assert_eq!(placed, [([0.0, 0.0, 500.0], [0.0, 0.0, 1.0]), ([2000.0, 0.0, 0.0], [0.0, 1.0, 0.0])]);
}

#[test]
fn bodies_of_one_file_keep_their_own_units() {
    let mut w = Writer::default();
    for prefix in [".MILLI.", ".CENTI."] {
        let shell = w.cube(0.0, 2.0);
        let solid = w.add(format!("FACETED_BREP('',{shell})"));
        w.representation(&[&solid], prefix);
    }
    let areas: Vec<f64> = recognize(&w.text()).bodies.iter().map(|body| body.faces[0].area).collect();
    assert_eq!(areas, [4.0, 400.0]);
}

#[test]
fn loose_faces_that_point_any_way_are_stitched_into_a_solid() {
    let report = recognize(&text_of("windows"));
    assert_eq!((report.bodies.len(), report.warnings.len()), (1, 0));
    assert_eq!(sizes(&report, "rib", "thickness"), [3.0]);
    assert_eq!(sizes(&report, "flange", "thickness"), [2.0; 4]);
}

#[test]
fn a_lone_surface_has_an_area_but_no_features() {
    let mut w = Writer::default();
    let ring = w.ring(5.0, 0.0);
    let face = w.cap(&[&ring], 0.0, true);
    let shell = w.add(format!("OPEN_SHELL('',({face}))"));
    let model = w.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"));
    let report = recognize(&w.part(&model));
    assert!(report.warnings[0].contains("open surface"));
    assert!(!report.bodies[0].solid && report.bodies[0].features.is_empty());
    assert!((report.bodies[0].faces[0].area - 25.0 * PI).abs() < 0.01);
}

#[test]
fn a_face_that_is_not_understood_costs_only_itself() {
    let mut entities = Entities::parse(&text_of("four_corner_holes"));
    entities.first("CYLINDRICAL_SURFACE").1 = "WOBBLY_SURFACE('')".into();
    let report = recognize(&entities.text());
    let [warning] = &report.warnings[..] else { panic!("{:?}", report.warnings) };
    assert!(
        warning.starts_with("face #253 was not understood") && warning.contains("WOBBLY_SURFACE"),
        "{warning}"
    );
    assert_eq!(features(&report, "hole").len(), 3);
    assert_eq!(report.bodies[0].unexplained[0].number(), 253);
}

#[test]
fn a_reversed_face_is_put_right() {
    let mut entities = Entities::parse(&text_of("counterbore"));
    let bore = &mut entities.list.iter_mut().find(|entity| entity.0 == 187).unwrap().1;
    *bore = bore.replace(".F.)", ".T.)");
    let report = recognize(&entities.text());
    assert!(report.warnings[0].contains("face #187 inside out"), "{:?}", report.warnings);
    assert_eq!(sizes(&report, "hole", "counterbore_diameter"), [11.34]);
}

#[test]
fn a_missing_face_is_named_by_its_neighbours() {
    let mut entities = Entities::parse(&text_of("four_corner_holes"));
    let shell = &mut entities.first("CLOSED_SHELL").1;
    *shell = shell.replace("#253,", "");
    let report = recognize(&entities.text());
    assert!(
        matches!(&report.warnings[..], [only] if only.contains("is not closed at faces #")),
        "{:?}",
        report.warnings
    );
    assert_eq!(features(&report, "hole").len(), 3);
}

#[test]
fn an_open_seam_is_stitched_and_named() {
    let mut w = Writer::default();
    let (place, [lower, upper, again]) = (w.level(0.0), [0.0, 10.0, 10.0].map(|z| w.ring(5.0, z)));
    let side = w.add(format!("CYLINDRICAL_SURFACE('',{place},5.)"));
    let faces =
        [w.band(&lower, &upper, &side, true), w.cap(&[&again], 10.0, true), w.cap(&[&lower], 0.0, false)];
    let solid = w.solid(&faces);
    let report = recognize(&w.part(&solid));
    let wanted =
        format!("body {solid} had a seam open between faces {}, {}, which was stitched", faces[0], faces[1]);
    assert_eq!(report.warnings, [wanted]);
}

#[test]
fn layout_and_encoding_change_nothing() {
    let json = |bytes: Vec<u8>| {
        let mut out = Vec::new();
        Format::Json.write(&AEROSPACE.read_bytes("part.step", bytes), Default::default(), &mut out).unwrap();
        String::from_utf8(out).unwrap().to_lowercase()
    };
    let clean = text_of("countersink");
    let one_line = clean.replace('\n', "");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(clean.as_bytes()).unwrap();
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("part.stp", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(clean.as_bytes()).unwrap();
    let variants: [Vec<u8>; 10] = [
        clean.replacen("\n#200 ", "\nENDSEC;\nDATA(('more'),('AUTOMOTIVE_DESIGN'));\n#200 ", 1).into(),
        format!("\u{feff}{clean}").into(),
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.replace('\n', "\r").into(),
        one_line.as_bytes().chunks(72).collect::<Vec<_>>().join(&b"\r\n"[..]),
        clean.to_lowercase().into(),
        clean.replace(" = ", " /* it's; #1 */ = ").into(),
        format!("{clean}\0\0 trailing").into(),
        gzip.finish().unwrap(),
        zip.finish().unwrap().into_inner(),
    ];
    let wanted = json(clean.into());
    assert!(wanted.contains("countersink_angle") && variants[0].len() > text_of("countersink").len());
    for (index, variant) in variants.into_iter().enumerate() {
        assert_eq!(json(variant), wanted, "variant {index}");
    }
}
