//! Running another program, and reading the times that it reports.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Timing;

/// Runs a peer that prints CSV with the columns `cost`, and `ms` or `seconds`, a row for each of `problems`.
pub(super) fn time(command: &mut Command, problems: usize) -> Result<Timing> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("{program} cannot be run"))?;
    ensure!(output.status.success(), "{program} ended with {}", output.status);
    let text = String::from_utf8_lossy(&output.stdout);
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    ensure!(
        rows.len() == problems + 1,
        "{program} printed {} lines for {problems} problems",
        rows.len()
    );
    let sum = |name: &str| {
        let column = rows[0].iter().position(|heading| *heading == name)?;
        rows[1..].iter().map(|row| row.get(column)?.parse::<f64>().ok()).sum::<Option<f64>>()
    };
    let (cost, seconds) = sum("cost")
        .zip(sum("ms").map(|ms| ms / 1e3).or_else(|| sum("seconds")))
        .with_context(|| format!("{program} printed no `cost` or no time"))?;
    Ok(Timing { seconds, cost })
}
