//! Functions of lists.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::Parameter::{self, Alike, Each, Features, List, Number, Quantity, Set};
use super::Returns::{First, Gathered, Is, Item, Lists};
use super::Run::{self, Plain};
use super::signature::FACES;
use super::{Body, Builtin, Call, give, give_list};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

const TEST: Parameter = Each(&Parameter::Is(Type::TRUTH));

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("count(list)", &[List], Is(Type::NUMBER), "How many items there are.",
        Plain(|call| give(call.items(0).len() as f64))),
    Builtin::new("first(list)", &[List], Item, "The first item. Faces are in order of position, so use it where any will do.",
        Plain(|call| call.items(0).next().cloned())),
    Builtin::new("common(a, b)", &[Set, Alike], First, "The faces or features that are in both.",
        Plain(common)).costs(4.0),
    Builtin::new("without(a, b)", &[Set, Alike], First, "Those of `a` that are not in `b`.",
        Plain(|call| give(call.args[0].filtered(|item| !call.args[1].holds(item))))).costs(4.0),
    Builtin::new("faces(features)", &[FACES], First, "All the faces of some features, for where a list of either would do.",
        Plain(|call| Some(call.args[0].clone()))),
    Builtin::new("holding(features, faces)", &[Features, FACES], First, "Those of the features that hold any of the faces.",
        Plain(|call| give_list(call.args[1].faces().flat_map(|face| call.world.holding(&call.args[0], face))))).costs(4.0),
    Builtin::new("any(list, x => test)", &[List, TEST], Is(Type::TRUTH), "Whether some item passes.",
        Run::Each(|call, test| give(call.items(0).any(|item| test(item).truth())))),
    Builtin::new("all(list, x => test)", &[List, TEST], Is(Type::TRUTH), "Whether no item fails.",
        Run::Each(|call, test| give(call.items(0).all(|item| test(item).truth())))),
    Builtin::new("filter(list, x => test)", &[List, TEST], First, "The items that pass.",
        Run::Each(|call, test| give(call.args[0].filtered(|item| test(item).truth())))),
    Builtin::new("map(list, x => value)", &[List, Each(&Parameter::Value)], Gathered, "The values that are defined. Values that are lists are joined into one.",
        Run::Each(|call, value| Some(Value::joined(call.items(0).map(value))))),
    Builtin::new("most(list, x => number)", &[List, Each(&Number)], Item, "The item with the greatest number; of equals, the first.",
        Run::Each(|call, number| extreme(call, number, 1.0))),
    Builtin::new("least(list, x => number)", &[List, Each(&Number)], Item, "The item with the least.",
        Run::Each(|call, number| extreme(call, number, -1.0))),
    Builtin::new("grow(start, x => more)", &[Set, Each(&Alike)], First, "The faces or features of `start`, and all that can be reached from them step by step.",
        Run::Each(grow)).costs(50.0),
    Builtin::new("groups(list, x => key)", &[List, Each(&Quantity)], Lists, "The items, in lists of those whose keys are equal.",
        Run::Each(groups)).costs(50.0),
];

fn common(call: &Call<'_>) -> Option<Value> {
    let short = usize::from(call.items(1).len() < call.items(0).len());
    give(call.args[short].filtered(|item| call.args[1 - short].holds(item)))
}

fn extreme(call: &Call<'_>, number: Body<'_>, sign: f64) -> Option<Value> {
    let rated = call.items(0).filter_map(|item| Some((item, sign * number(item).number()?)));
    let best = rated.reduce(|best, next| {
        if next.1 > best.1 && !call.equal(&next.1.into(), &best.1.into()) { next } else { best }
    });
    best.map(|best| best.0.clone())
}

fn grow(call: &Call<'_>, step: Body<'_>) -> Option<Value> {
    let mut reached: Vec<Value> = call.items(0).cloned().collect();
    let mut seen: FxHashSet<_> = reached.iter().map(Value::identity).collect();
    let mut next = 0;
    while let Some(item) = reached.get(next) {
        let more = step(item);
        reached.extend(more.items().iter().filter(|item| seen.insert(item.identity())).cloned());
        next += 1;
    }
    give_list(reached)
}

/// Sorts by one number for each key, so that only the groups just before need comparing.
fn groups(call: &Call<'_>, key: Body<'_>) -> Option<Value> {
    const MIX: DVec3 = DVec3::new(0.267, 0.535, 0.802);
    let rank = |key: &Value| key.number().or(key.vector().map(|vector| vector.dot(MIX)));
    let mut keyed: Vec<(f64, Value, &Value)> = (call.items(0).map(|item| (key(item), item)))
        .filter_map(|(key, item)| Some((rank(&key)?, key, item)))
        .collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut groups: Vec<(f64, Value, Vec<Value>)> = Vec::new();
    for (rank, key, item) in keyed {
        let mut near =
            groups.iter_mut().rev().take_while(|group| rank - group.0 <= 1e-3 * (1.0 + 1e-3 * rank.abs()));
        match near.find(|group| call.equal(&group.1, &key)) {
            Some(group) => group.2.push(item.clone()),
            None => groups.push((rank, key, vec![item.clone()])),
        }
    }
    give_list(groups.into_iter().map(|group| Value::inner_list(group.2)))
}
