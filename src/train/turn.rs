//! Turns a part in its STEP text, to show whether a model depends on how parts lie.

use glam::{DQuat, DVec3, DVec4};

/// The text with every point and direction in space turned by a rotation that `seed` chooses.
pub(super) fn turned(text: &str, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let rotation = DQuat::from_vec4(DVec4::from([0; 4].map(|_| random.f64() - 0.5)).normalize());
    let turn = |statement: &str| {
        let entity = statement.split_once('=')?.1.trim_start().split('(').next()?.trim_end();
        ["CARTESIAN_POINT", "DIRECTION"].iter().find(|name| entity.eq_ignore_ascii_case(name))?;
        let (before, rest) = statement.rsplit_once('(')?;
        let (numbers, after) = rest.split_once(')')?;
        let numbers =
            numbers.split(',').map(|number| number.trim().parse().ok()).collect::<Option<Vec<f64>>>()?;
        let [x, y, z] = (rotation * DVec3::from(<[f64; 3]>::try_from(numbers).ok()?)).to_array();
        Some(format!("{before}({x:.15E},{y:.15E},{z:.15E}){after}"))
    };
    text.split_inclusive(';').map(|statement| turn(statement).unwrap_or_else(|| statement.into())).collect()
}
