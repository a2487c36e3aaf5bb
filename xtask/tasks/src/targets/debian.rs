//! A compiler that has the standard library's source, from Debian's package of it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use search_io::list_folder;

use crate::workspace::{make_empty, output_of};

/// The suite that keeps `rust-src` for recent compilers.
const SUITE: &str = "trixie-backports";
const KEYRING: &str = "/usr/share/keyrings/debian-archive-keyring.gpg";

/// Copies the toolchain into `folder`, adds the source, and returns the copy's `rustc`. A copy that is
/// there already is used again. Nothing outside `folder` is changed.
pub(super) fn compiler_with_source(folder: &Path) -> Result<PathBuf> {
    let description = output_of(Command::new("rustc").arg("--version"))?;
    let version = description.split(' ').nth(1).context("rustc does not give its version")?;
    let copy = folder.join(version);
    let source = copy.join("lib/rustlib/src/rust");
    if !source.exists() {
        make_empty(&copy)?;
        let unpacked = download(&copy.join("apt"), version)?;
        let sysroot = PathBuf::from(output_of(Command::new("rustc").args(["--print", "sysroot"]))?);
        let parts = ["bin", "lib"].map(|part| sysroot.join(part));
        output_of(Command::new("cp").arg("-a").args(parts).arg(&copy))?;
        make_empty(&copy.join("lib/rustlib/src"))?;
        fs::rename(unpacked.join(format!("usr/src/rustc-{version}")), source)?;
    }
    Ok(copy.join("bin/rustc"))
}

/// Unpacks `rust-src` below `folder`, from the Debian mirror that apt is set to use, and returns where.
fn download(folder: &Path, version: &str) -> Result<PathBuf> {
    let mut indexes = Command::new("apt-get");
    indexes.args(["indextargets", "--no-release-info", "--format", "$(REPO_URI)"]);
    let mirrors = output_of(&mut indexes)?;
    let mirror = mirrors.lines().find(|mirror| mirror.ends_with("/debian/"));
    let mirror = mirror.context("apt has no Debian mirror")?;

    fs::create_dir_all(folder.join("lists/partial"))?;
    let sources = folder.join("sources.list");
    fs::write(&sources, format!("deb [signed-by={KEYRING}] {mirror} {SUITE} main\n"))?;
    let apt = |arguments: [&str; 2]| {
        let mut apt = Command::new("apt-get");
        apt.arg(format!("-oDir::Etc::SourceList={}", sources.display()));
        apt.arg(format!("-oDir::State::Lists={}", folder.join("lists").display()));
        apt.arg(format!("-oDir::Cache={}", folder.display()));
        output_of(
            apt.args(["-oDir::Etc::SourceParts=-", "-qq"]).args(arguments).current_dir(folder),
        )
    };
    apt(["update", "--error-on=any"])?;
    apt(["download", &format!("rust-src={version}+*")])?;

    let is_package = |file: &PathBuf| file.extension().is_some_and(|ending| ending == "deb");
    let package = list_folder(folder)?.into_iter().find(is_package);
    let unpacked = folder.join("unpacked");
    let mut unpack = Command::new("dpkg-deb");
    output_of(unpack.arg("-x").arg(package.context("apt fetched no package")?).arg(&unpacked))?;
    Ok(unpacked)
}
