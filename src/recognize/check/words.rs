//! The network's other readings, in a planner's words. Each can follow "the network sees".

use crate::step::EntityId;

/// How many faces a summary names.
const NAMED: usize = 6;

fn spoken(name: &str) -> String {
    name.replace('_', " ")
}

/// A name that is a plural, such as `flats`, takes no article.
fn one(name: &str) -> String {
    let article = match name {
        _ if name.ends_with('s') && !name.ends_with("ss") || name == "stock" => "",
        _ if name.starts_with(['a', 'e', 'i', 'o', 'u']) => "an ",
        _ => "a ",
    };
    format!("{article}{}", spoken(name))
}

fn listed(faces: &[EntityId]) -> String {
    let names: Vec<String> = faces.iter().take(NAMED).map(EntityId::to_string).collect();
    names.join(" ") + if faces.len() > NAMED { " …" } else { "" }
}

pub(super) fn other_kind(other: &str, own: &str) -> String {
    format!("{}, and no {}", one(other), spoken(own))
}

pub(super) fn no_kind(own: &str) -> String {
    format!("no {}, and no other feature", spoken(own))
}

pub(super) fn sideways(kind: &str, role: &str, own: &[EntityId], better: &[EntityId]) -> String {
    let role = if role == "bottom" { "floor".into() } else { spoken(role) };
    format!("{} that lies another way: its {role} is {}, and not {}", one(kind), listed(better), listed(own))
}

pub(super) fn smaller(kind: &str, dropped: &[EntityId]) -> String {
    format!("a smaller {}, without {}", spoken(kind), listed(dropped))
}

pub(super) fn larger(kind: &str, added: &[EntityId]) -> String {
    format!("a larger {}, which also has {}", spoken(kind), listed(added))
}

pub(super) fn regrouped() -> String {
    "one feature where geometry alone has several".into()
}

/// This one follows "geometry alone would give".
pub(super) fn passed_over(kind: &str, faces: &[EntityId]) -> String {
    format!("{} on {}", one(kind), listed(faces))
}
