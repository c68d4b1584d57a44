//! Files that cannot be read get one message that says why.

use proptest::prelude::*;

use crate::support::rewrite::Entities;
use crate::support::writer::Writer;
use crate::support::{AEROSPACE, seeded, text_of};

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, cause: &str) {
    let message = AEROSPACE.read_bytes("bad.step", bytes.into()).expect_err("it is refused").to_string();
    assert!(message.starts_with("bad.step: ") && message.contains(cause), "{message}");
}

#[test]
fn other_formats_are_named() {
    assert_refused(" \n", "empty");
    assert_refused("solid cube\n facet normal 0 0 1\n", "STL");
    assert_refused([vec![b' '; 80], vec![1, 0, 0, 0], vec![7; 50]].concat(), "STL");
    assert_refused(format!("{:72}S      1\n", "an IGES file"), "IGES");
    assert_refused("**ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz***\n**PARASOLID", "Parasolid");
    assert_refused("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\n", "git lfs pull");
    assert_refused([0x1f, 0x8b, 8, 0, 0], "cannot be unpacked");
    assert_refused("<html>", "HTML");
}

#[test]
fn a_missing_file_is_named() {
    assert_eq!(
        AEROSPACE.read_file("gone.step").unwrap_err().to_string(),
        "gone.step: the file does not exist"
    );
}

#[test]
fn a_cut_off_file_says_where() {
    let text = text_of("counterbore");
    let at = text.find("#187 =").unwrap();
    let line = text[..at].lines().count() + 1;
    assert_refused(&text[..at + 12], &format!("line {line}: the file ends inside entity #187"));
    assert_refused(&text[..at], "after entity #186");
    assert_refused(&text[..60], "before its data");
}

#[test]
fn broken_references_are_named() {
    let with = |kind: &str, body: &str| {
        let mut entities = Entities::parse(&text_of("counterbore"));
        let entity = entities.first(kind);
        entity.1 = body.replace('@', &format!("#{}", entity.0));
        entities.text()
    };
    assert_refused(with("PLANE", "PLANE('',#99999)"), "refers to #99999, which is not in the file");
    assert_refused(with("MANIFOLD_SOLID_BREP", "MANIFOLD_SOLID_BREP('',#99999)"), "#99999");
    assert_refused(with("PLANE", "PLANE('',@)"), "circular");
    assert_refused(with("PLANE", "OFFSET_SURFACE('',@,1.,.F.)"), "circular");
    assert_refused(with("ORIENTED_EDGE", "ORIENTED_EDGE('',*,*,@,.T.)"), "circular");
    assert_refused(with("CLOSED_SHELL", "CLOSED_SHELL('',(@))"), "circular");
    assert_refused(text_of("counterbore").replace("#20 =", "#19 ="), "#19 was already defined");
}

#[test]
fn an_assembly_that_holds_itself_is_refused() {
    let mut w = Writer::default();
    let (shell, place) = (w.cube(0.0, 1.0), w.level(0.0));
    let solid = w.add(format!("FACETED_BREP('',{shell})"));
    let mapped = w.add(format!("MAPPED_ITEM('',@,{place})"));
    let part = w.representation(&[&solid, &mapped], ".MILLI.");
    let map = w.add(format!("REPRESENTATION_MAP({place},{part})"));
    assert_refused(w.text().replace('@', &map), "circular");
}

#[test]
fn a_file_without_a_brep_says_what_it_has() {
    let mut mesh = Writer::default();
    let face = mesh.add("TRIANGULATED_FACE('',$,3,(),$,(),((1,2,3)))");
    let solid = mesh.add(format!("TESSELLATED_SOLID('',({face}),$)"));
    assert_refused(mesh.part(&solid), "only a mesh");
    let mut points = Writer::default();
    let point = points.point([0.0; 3]);
    assert_refused(points.part(&point), "no solid");
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn damage_never_reaches_the_last_defence(
        name in prop::sample::select(vec!["drill_point-splines", "rounded_blind_hole", "ball_corners", "equal_cross_holes"]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(b"0123456789-.E#(),$TF".to_vec())), 1..5),
    ) {
        let mut bytes = text_of(name).into_bytes();
        let digits: Vec<usize> = (0..bytes.len()).filter(|&i| bytes[i].is_ascii_digit()).collect();
        for (place, byte) in edits {
            bytes[*place.get(&digits)] = byte;
        }
        let cause = AEROSPACE.read_bytes("bad.step", bytes).err().map(|error| error.cause).unwrap_or_default();
        prop_assert!(!cause.contains("internal error"));
    }
}
