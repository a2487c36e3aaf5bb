//! Where the workspace is, and how tasks make packages beside it and run programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

/// The folder of the workspace's manifest.
pub(crate) fn root() -> &'static Path {
    let tasks = Path::new(env!("CARGO_MANIFEST_DIR"));
    tasks.ancestors().nth(2).unwrap_or(tasks)
}

/// The folder that Cargo builds the workspace in.
pub(crate) fn target_folder() -> Result<PathBuf> {
    let folder =
        env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), PathBuf::from);
    Ok(std::path::absolute(folder)?)
}

/// Makes `folder` anew, as a package outside the workspace but with its lock file and profiles, so
/// that the two share what is built. In `manifest`, `{crates}` stands for the workspace's `crates`.
pub(crate) fn make_package(folder: &Path, manifest: &str) -> Result<()> {
    make_empty(folder)?;
    let crates = root().join("crates").display().to_string();
    let mut manifest =
        manifest.replace("{crates}", &crates.replace('\\', "/").replace('"', "\\\""));
    for table in fs::read_to_string(root().join("Cargo.toml"))?.split("\n[") {
        if table.starts_with("profile.") {
            manifest += &format!("\n[{table}");
        }
    }
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(())
}

/// Makes `folder`, and removes whatever it held.
pub(crate) fn make_empty(folder: &Path) -> Result<()> {
    let removed = if folder.exists() { fs::remove_dir_all(folder) } else { Ok(()) };
    let made = removed.and_then(|()| fs::create_dir_all(folder));
    made.with_context(|| format!("{} cannot be made anew", folder.display()))
}

/// Whether `command` succeeds. What it prints is shown.
pub(crate) fn succeeds(command: &mut Command) -> Result<bool> {
    let program = command.get_program().display().to_string();
    Ok(command.status().with_context(|| format!("`{program}` cannot be run"))?.success())
}

/// The standard output of `command`, which must succeed. Its errors are shown.
pub(crate) fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("`{program}` cannot be run"))?;
    ensure!(output.status.success(), "`{program}` failed with {}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
