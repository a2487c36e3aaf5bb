//! `cargo xtask compatibility`: programs that were written for the release, on today's crates.
//!
//! The programs are the release's own tests, examples and documentation examples, which come out of
//! git, and the assertions in `xtask/compatibility`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use search_io::list_folder;

use crate::workspace::{self, output_of, succeeds};

/// The commit that was released.
const RELEASE: &str = "98dc9a6286adfb81cd3f574f69b8f26ff5f08cd4";

/// Whether every program builds and passes.
pub(crate) fn run() -> Result<bool> {
    let target = workspace::target_folder()?;
    let package = target.join("compatibility");
    workspace::make_package(&package, include_str!("../../compatibility/manifest.toml"))?;
    let release = package.join("release");
    extract_release(&release)?;
    let library = release.join("crates/search-conformance/src/lib.rs");
    fs::write(&library, fs::read_to_string(&library)? + &documentation(&release.join("crates"))?)?;
    gather(&release, "tests", &package)?;
    gather(&release, "examples", &package)?;
    for name in ["traits.rs", "types.rs"] {
        fs::copy(
            workspace::root().join("xtask/compatibility").join(name),
            package.join("tests").join(name),
        )?;
    }

    let mut passed = true;
    for programs in ["--all-targets", "--doc"] {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["test", "--quiet", "--no-fail-fast", programs, "--target-dir"]).arg(&target);
        passed &= succeeds(cargo.current_dir(&package))?;
    }
    let verdict = if passed { "still work" } else { "no longer all work" };
    println!("The programs of release {RELEASE:.7}, in {}, {verdict}.", package.display());
    Ok(passed)
}

/// Puts the release's crates and README in `folder`.
fn extract_release(folder: &Path) -> Result<()> {
    let git = || {
        let mut git = Command::new("git");
        git.current_dir(workspace::root());
        git
    };
    output_of(git().args(["cat-file", "-e", &format!("{RELEASE}^{{commit}}")])).with_context(
        || {
            format!(
                "the release, commit {RELEASE:.7}, is not in git's history; \
             this needs a full clone, which `git fetch --unshallow` makes of a shallow one"
            )
        },
    )?;
    fs::create_dir_all(folder)?;
    let archive = folder.join("release.tar");
    output_of(git().args(["archive", "-o"]).arg(&archive).args([RELEASE, "crates", "README.md"]))?;
    output_of(Command::new("tar").args(["-xf", "release.tar"]).current_dir(folder))?;
    Ok(())
}

/// Moves what is in each crate's folder `kind` to the package's, where Cargo finds it.
fn gather(release: &Path, kind: &str, package: &Path) -> Result<()> {
    fs::create_dir(package.join(kind))?;
    for library in list_folder(&release.join("crates"))? {
        if !library.join(kind).exists() {
            continue;
        }
        for program in list_folder(&library.join(kind))? {
            let name = match file_name(&program)? {
                // A test looks for these beside the package's manifest.
                "fixtures" => "fixtures".to_owned(),
                name => format!("{}-{name}", file_name(&library)?),
            };
            fs::rename(&program, package.join(kind).join(name))?;
        }
    }
    Ok(())
}

/// Empty modules that carry the READMEs and documentation comments of `crates`, for rustdoc to test.
fn documentation(crates: &Path) -> Result<String> {
    let mut source = String::new();
    let mut folders = vec![crates.to_owned()];
    while let Some(folder) = folders.pop() {
        for path in list_folder(&folder)? {
            let text = match path.extension().and_then(|ending| ending.to_str()) {
                _ if path.is_dir() => {
                    folders.push(path);
                    continue;
                }
                Some("md") => fs::read_to_string(&path)?,
                Some("rs") => comments(&fs::read_to_string(&path)?),
                _ => continue,
            };
            if text.contains("```") {
                // A failure names the module, and so the file.
                let name = path.strip_prefix(crates)?.to_string_lossy().to_lowercase();
                let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
                source.extend(text.lines().map(|line| format!("/// {line}\n")));
                source += &format!("#[cfg(doctest)]\nmod {name} {{}}\n");
            }
        }
    }
    Ok(source)
}

/// The text of the documentation comments in `code`.
fn comments(code: &str) -> String {
    let lines = code.lines().map(str::trim_start);
    let lines = lines.filter_map(|line| line.strip_prefix("///").or(line.strip_prefix("//!")));
    lines.flat_map(|line| [line.strip_prefix(' ').unwrap_or(line), "\n"]).collect()
}

fn file_name(path: &Path) -> Result<&str> {
    let name = path.file_name().and_then(|name| name.to_str());
    name.with_context(|| format!("{} has no name in UTF-8", path.display()))
}
