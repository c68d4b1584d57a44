//! Lists the ribs of a STEP file: `cargo run --example rib_thicknesses -- examples/frame.step`.

use recognize::{Recognizer, RuleSet};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a STEP file")?;
    let report = Recognizer::new(RuleSet::load("aerospace")?).read_file(path)?;
    for rib in report.bodies.iter().flat_map(|body| &body.features).filter(|feature| feature.kind == "rib") {
        if let Some(thickness) = rib.number("thickness") {
            println!("{}: {thickness} mm", rib.name);
        }
    }
    Ok(())
}
