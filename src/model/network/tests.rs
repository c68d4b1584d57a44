//! Each preset has the parts of its paper, and gradients reach them all.

use super::{Network, Scores, initial_weights};
use crate::graph::Aag;
use crate::graph::tests::body;
use crate::model::inputs::Inputs;
use crate::model::{Device, Preset};

fn inputs(preset: &Preset, names: &[&str]) -> Inputs {
    let mut inputs = Inputs::default();
    names.iter().for_each(|name| inputs.append(&Inputs::of(&Aag::new(&body(name)), preset.needs())));
    inputs
}

fn learns(name: &str, parts: &[&str]) {
    for coordinates in [false, true] {
        let mut preset = Preset::load(name).unwrap();
        preset.coordinates = coordinates;
        let network = Network::new(&preset, 5, 17, true).unwrap();
        let (weights, both) =
            (initial_weights(&network.parameters, 1), inputs(&preset, &["milled_pocket", "clevis"]));
        // Symmetric faces tie for a maximum, and rounding would decide which gets the gradient.
        let (mut uneven, mut random) = (both.clone(), fastrand::Rng::with_seed(1));
        uneven.nodes.iter_mut().for_each(|value| *value += half::f16::from_f32(0.2 * random.f32()));
        let [fused, unfused] = [Device::cpu(), Device::cpu_unfused()].map(|device| {
            device.gradients(&network, &weights, &uneven, &mut |scores: &mut Scores| scores.states.clear())
        });
        for part in parts {
            assert!(
                network.parameters.iter().any(|parameter| parameter.name.contains(part)),
                "{name} lacks {part}"
            );
        }
        let length =
            |values: &mut dyn Iterator<Item = f32>| values.map(|value| value * value).sum::<f32>().sqrt();
        // A softmax does not change when all its scores do, so their biases have no gradient.
        for parameter in network
            .parameters
            .iter()
            .filter(|p| !p.name.ends_with("key.bias") && !p.name.ends_with("bias.bias"))
        {
            let (fused, unfused) = (&fused[parameter.range()], &unfused[parameter.range()]);
            let size = length(&mut fused.iter().copied());
            assert!(size > 1e-5, "{name}: {} has no gradient", parameter.name);
            assert!(
                length(&mut fused.iter().zip(unfused).map(|(a, b)| a - b)) < 0.02 * size,
                "{name}: {} differs on a GPU",
                parameter.name
            );
        }
        let score = |inputs: &Inputs| Device::cpu().score(&network, &weights, inputs).faces;
        let [direct, unfused] =
            [Device::cpu(), Device::cpu_unfused()].map(|device| device.score(&network, &weights, &both));
        for (direct, unfused) in [(direct.faces, unfused.faces), (direct.links, unfused.links)] {
            assert!(
                direct.len() == unfused.len()
                    && direct.iter().zip(unfused).all(|(a, b)| (a - b).abs() < 1e-3),
                "{name}"
            );
        }
        let (alone, batched) = (score(&inputs(&preset, &["clevis"])), score(&both));
        assert!(
            alone.iter().rev().zip(batched.iter().rev()).all(|(a, b)| (a - b).abs() < 1e-3),
            "{name}: bodies of a batch mix"
        );
    }
}

#[test]
fn standard() {
    assert_eq!(Preset::load("standard").unwrap(), Preset::default());
    learns("standard", &["nodes.0", "block5.heard"]);
}

#[test]
fn aagnet() {
    learns("aagnet", &["grid.0", "attributes.0", "mix.update", "hidden", "edge.update", "whole.update"]);
}

#[test]
fn cadnet() {
    learns(
        "cadnet",
        &["facets.0", "facets.down", "facets.across", "facets.update", "convex", "concave", "smooth"],
    );
    learns("cadnet-subgraph", &["facets.across", "concave", "smooth"]);
}

#[test]
fn mmnet() {
    learns("mmnet", &["attributes.excite", "arcs.excite", "cross_local.query", "cross_global.query"]);
}

#[test]
fn brepmfr() {
    learns(
        "brepmfr",
        &[
            "bias.proximity",
            "path.first",
            "path.rest",
            "virtual.node",
            "query",
            "whole.face_score",
            "whole.body_score",
        ],
    );
}

#[test]
fn sheet_metalnet() {
    learns("sheet-metalnet", &["attributes.0", "block12.arc"]);
}

#[test]
fn attention_has_a_window() {
    let inputs = inputs(&Preset::load("brepmfr").unwrap(), &["staggered"]);
    assert!(inputs.node_count() > 64 && inputs.window.sightings.len() <= 32 * inputs.node_count());
}
