//! Reading, graph, network and rules on the example frame, and on any files named in `BENCH_FILES`.

use std::path::PathBuf;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use recognize::{Recognizer, RuleSet, Timings};

type Stage = fn(&Timings) -> Duration;

const STAGES: [(&str, Stage); 4] =
    [("reading", |t| t.reading), ("graph", |t| t.graph), ("network", |t| t.model), ("rules", |t| t.rules)];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    criterion.bench_function("loading the rules", |bencher| bencher.iter(|| RuleSet::load("aerospace")));
    let recognizer = Recognizer::new(RuleSet::load("aerospace")?);
    let mut files = vec![PathBuf::from("examples/frame.step")];
    files.extend(std::env::var_os("BENCH_FILES").iter().flat_map(std::env::split_paths));
    for (name, stage) in STAGES {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_millis(200));
        for file in &files {
            let faces: usize = recognizer.read_file(file)?.bodies.iter().map(|body| body.faces.len()).sum();
            let once = |_| {
                recognizer.read_file(file).map(|report| stage(&report.timings)).expect("it was read before")
            };
            group.bench_function(BenchmarkId::from_parameter(format!("{faces} faces")), |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(once).sum());
            });
        }
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
