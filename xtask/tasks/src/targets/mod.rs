//! `cargo xtask targets`: the libraries on WebAssembly, Windows and 64-bit ARM.
//!
//! Every library is checked for each target, and a search with a time limit is run in Node.

mod debian;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use search_io::list_folder;

use crate::workspace::{self, output_of, succeeds};

const WASM: &str = "wasm32-unknown-unknown";
const TARGETS: [&str; 3] = [WASM, "x86_64-pc-windows-gnu", "aarch64-unknown-linux-gnu"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Build each target's standard library from Debian's `rust-src`, where rustup cannot add targets
    #[arg(long)]
    build_std: bool,
}

impl Arguments {
    /// Whether every library checks, and the time limit holds.
    pub(crate) fn run(&self) -> Result<bool> {
        let folder = workspace::target_folder()?.join("targets");
        let package = folder.join("package");
        make_package(&package)?;
        let compiler: Option<PathBuf> = if self.build_std {
            Some(debian::compiler_with_source(&folder.join("toolchain"))?)
        } else {
            output_of(Command::new("rustup").args(["target", "add"]).args(TARGETS))
                .context("the targets cannot be added; on Debian, try --build-std")?;
            None
        };

        let mut passed = true;
        for target in TARGETS {
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args([if target == WASM { "build" } else { "check" }, "--quiet"]);
            cargo.args(["--profile", "plain", "--target", target, "--target-dir"]).arg(&folder);
            if let Some(compiler) = &compiler {
                cargo.env("RUSTC", compiler).env("RUSTC_BOOTSTRAP", "1");
                cargo.arg("-Zbuild-std=std,panic_abort");
            }
            let compiles = succeeds(cargo.current_dir(&package))?;
            println!("{target}: the libraries {}", if compiles { "compile" } else { "fail" });
            passed &= compiles;
        }
        let mut node = Command::new("node");
        node.arg(workspace::root().join("xtask/targets/time_limit.mjs"));
        Ok(passed && succeeds(node.arg(folder.join(WASM).join("plain/targets.wasm")))?)
    }
}

/// Makes a package that depends on every library.
fn make_package(package: &Path) -> Result<()> {
    let mut manifest = include_str!("../../../targets/manifest.toml").to_owned();
    for library in list_folder(&workspace::root().join("crates"))? {
        let name = library.file_name().unwrap_or_default().display();
        manifest += &format!("{name}.path = \"{{crates}}/{name}\"\n");
    }
    workspace::make_package(package, &manifest)?;
    Ok(fs::write(package.join("time_limit.rs"), include_str!("../../../targets/time_limit.rs"))?)
}
