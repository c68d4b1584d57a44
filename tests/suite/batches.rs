//! Many files at once, and files that must not hold up the rest.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{run, text_of};

fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_recognize"));
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[test]
fn shards_share_out_the_files() {
    let lines = |more: &[&str]| {
        run(&[&["rules/parts", "--rules", "holes", "--format", "json"], more].concat())
            .1
            .lines()
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let mut shared = ["1/3", "2/3", "3/3"].map(|shard| lines(&["--shard", shard])).concat();
    shared.sort();
    assert!(shared.len() > 20 && shared == lines(&[]));
    assert!(lines(&["--shard", "500/500"]).is_empty());
    assert_eq!(run(&["rules/parts", "--shard", "0/3"]).0, 2);
}

#[test]
fn stdin_lists_files_with_any_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("部品 №1.STP");
    std::fs::write(&path, text_of("counterbore")).unwrap();
    let mut child = command(&["-", "--timings"]).spawn().unwrap();
    write!(child.stdin.take().unwrap(), "{}\r\n\ntests/parts/clevis.step\n", path.display()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        run(&[path.to_str().unwrap(), "tests/parts/clevis.step"]).1
    );
    assert!(output.status.success() && String::from_utf8(output.stderr).unwrap().contains(" ms  network"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = command(&["tests/parts", "--format", "json", "--rules", "holes"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_file_that_runs_out_of_time_is_reported_and_the_batch_goes_on() {
    let (code, out, error) =
        run(&["examples/frame.step", "tests/parts/bar.step", "--timeout", "1e-9", "--format", "json"]);
    assert_eq!((code, out.matches("at the timeout of 1ns").count(), error.lines().count()), (1, 2, 2));
    assert_eq!(run(&["tests/parts/bar.step", "--timeout", "1e6"]), run(&["tests/parts/bar.step"]));
}

#[test]
fn threads_that_share_one_part_change_no_byte() {
    let json = |jobs| run(&["examples/frame.step", "--format", "json", "--jobs", jobs]);
    assert!(json("1").1.matches("\"surface\"").count() > 128);
    assert_eq!(json("1"), json("5"));
}

#[test]
fn completions_know_the_options() {
    assert!(run(&["completions", "bash"]).1.contains("--probe-diameter"));
}
