//! Time and peak memory of the whole job on the files in `BENCH_FILES`, as ratios to the first.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use recognize::{Format, Recognizer, RuleSet};

const RUNS: usize = 7;
/// Each run is a process of its own, so that its peak memory is its own.
const ONE_RUN: &str = "--one-run";

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, flag, file] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == ONE_RUN
    {
        return one_run(file);
    }
    let Some(files) = std::env::var_os("BENCH_FILES") else {
        println!("set BENCH_FILES=small.step:large.step to compare files");
        return Ok(());
    };
    let files: Vec<_> = std::env::split_paths(&files).collect();
    let mut least = vec![[f64::INFINITY; 3]; files.len()];
    for _ in 0..RUNS {
        for (file, least) in files.iter().zip(&mut least) {
            let output = Command::new(std::env::current_exe()?).arg(ONE_RUN).arg(file).output()?;
            if !output.status.success() {
                return Err(String::from_utf8_lossy(&output.stderr).into());
            }
            for (least, figure) in least.iter_mut().zip(String::from_utf8(output.stdout)?.split_whitespace())
            {
                *least = least.min(figure.parse()?);
            }
        }
    }
    for (file, figures) in files.iter().zip(&least) {
        let [faces, seconds, megabytes] = figures;
        let [size, time, memory] = [0, 1, 2].map(|i| figures[i] / least[0][i]);
        println!(
            "{}: {faces} faces (× {size:.1}), {seconds:.3} s (× {time:.1}), {megabytes:.0} MB (× {memory:.1})",
            file.display()
        );
    }
    Ok(())
}

fn one_run(file: &str) -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let outcome = Recognizer::new(RuleSet::load("aerospace")?).read_file(file);
    Format::Json.write(&outcome, Default::default(), &mut std::io::sink())?;
    let seconds = start.elapsed().as_secs_f64();
    let faces: usize = outcome?.bodies.iter().map(|body| body.faces.len()).sum();
    let status =
        std::fs::read_to_string("/proc/self/status").map_err(|_| "peak memory is read from Linux's /proc")?;
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("/proc gives no peak memory")?;
    println!("{faces} {seconds} {}", peak.trim().trim_end_matches(" kB").parse::<f64>()? / 1000.0);
    Ok(())
}
