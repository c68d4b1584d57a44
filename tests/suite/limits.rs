//! Input past a limit is refused in so many words, and input that only looks large is not.

use std::io::Write;

use crate::support::rewrite::Entities;
use crate::support::writer::Writer;
use crate::support::{AEROSPACE, recognize, sizes, text_of};

fn refusal(text: String) -> String {
    AEROSPACE.read_bytes("large.step", text.into()).expect_err("it is refused").cause
}

#[test]
fn an_archive_that_unpacks_past_the_limit_is_refused() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    member.write_all(&[b' '; 10_000_000]).unwrap();
    let error = AEROSPACE.read_bytes("bomb.stpz", member.finish().unwrap().repeat(500)).unwrap_err();
    assert!(error.cause.contains("exceeds the limit of 600000000"), "{error}");
}

#[test]
fn entity_numbers_may_be_huge() {
    let mut entities = Entities::parse(&text_of("counterbore"));
    entities.renumber(|id| id * 4_000_000_000);
    assert_eq!(sizes(&recognize(&entities.text()), "hole", "counterbore_diameter"), [11.34]);
}

/// A cube in assemblies that each hold `copies` of the one before.
fn nested(levels: usize, copies: usize) -> String {
    let mut w = Writer::default();
    let (shell, place) = (w.cube(0.0, 1.0), w.level(0.0));
    let solid = w.add(format!("FACETED_BREP('',{shell})"));
    (0..levels).fold(w.representation(&[&solid], ".MILLI."), |inner, _| {
        let map = w.add(format!("REPRESENTATION_MAP({place},{inner})"));
        let items: Vec<String> =
            (0..copies).map(|_| w.add(format!("MAPPED_ITEM('',{map},{place})"))).collect();
        w.representation(&items.iter().map(String::as_str).collect::<Vec<_>>(), ".MILLI.")
    });
    w.text()
}

#[test]
fn assemblies_are_bounded_in_depth_and_in_placements() {
    assert_eq!(recognize(&nested(3, 10)).bodies[0].placements.len(), 1000);
    assert!(refusal(nested(5000, 1)).ends_with("exceeds the limit of 100"));
    assert!(refusal(nested(30, 10)).ends_with("exceeds the limit of 1000000"));
}

#[test]
fn a_small_file_cannot_use_one_large_thing_without_end() {
    let mut w = Writer::default();
    let (vertex, point, place) = (w.vertex([0.0; 3]), w.point([0.0; 3]), w.level(0.0));
    let curve = w
        .add(format!("QUASI_UNIFORM_CURVE('',99,({}),.UNSPECIFIED.,.F.,.F.)", vec![point; 20_000].join(",")));
    let plane = w.add(format!("PLANE('',{place})"));
    let face = |_| {
        let edge = w.add(format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"));
        let ring = w.add(format!("EDGE_LOOP('',({edge}))"));
        w.face(&[ring], &plane, true)
    };
    let faces: Vec<String> = (0..200).map(face).collect();
    let solid = w.solid(&faces);
    assert!(refusal(w.part(&solid)).starts_with("the number of uses of edges and control points exceeds"));
}

#[test]
fn a_surface_past_a_limit_costs_only_its_face() {
    let with = |surface: &str, chain: u64| {
        let mut entities = Entities::parse(&text_of("four_corner_holes"));
        let (point, plane) = (entities.first("CARTESIAN_POINT").0, entities.first("PLANE").0);
        entities.first("CYLINDRICAL_SURFACE").1 = surface.replace('@', &format!("#{point}"));
        let basis = |link: u64| if link == chain { plane } else { 90_001 + link };
        entities.list.extend(
            (0..=chain).map(|link| (90_000 + link, format!("OFFSET_SURFACE('',#{},1.,.F.)", basis(link)))),
        );
        recognize(&entities.text()).warnings.concat()
    };
    assert!(with("OFFSET_SURFACE('',#90000,1.,.F.)", 50_000).contains("is nested more than 24 deep"));
    assert!(
        with("BEZIER_SURFACE('',4000000000,1,((@,@),(@,@)),.UNSPECIFIED.,.F.,.F.,.F.)", 0)
            .contains("a count from 1 to 30")
    );
}
