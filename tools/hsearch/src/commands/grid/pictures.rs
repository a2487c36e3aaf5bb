//! `hsearch grid --svg` and `--replay`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use hsearch_pictures::Scene;
use hsearch_solvers::grids::{Arena, Trip};
use hsearch_solvers::{Algorithm, Settings};
use tracing::subscriber::{NoSubscriber, with_default};

use crate::options::Globals;
use crate::output::write_picture;
use crate::parameters::algorithm_parser;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// Draw the map, the expanded cells, the path and an agent's visits
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sense", "trials"])]
    svg: Option<PathBuf>,
    /// Write a page that plays the search step by step
    #[arg(long, value_name = "FILE.html", conflicts_with_all = ["sense", "trials"])]
    replay: Option<PathBuf>,
    /// Other algorithms to show on the same problem [default: for a replay, palma and lss-lrta]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', ignore_case = true, value_parser = algorithm_parser(Algorithm::takes_grids))]
    beside: Vec<Algorithm>,
}

impl Arguments {
    /// Runs the searches for the pictures, apart from the timed one, and writes them.
    pub(super) fn draw(
        &self,
        grid: &super::Arguments,
        arena: &Arena,
        trip: &Trip,
        settings: &Settings,
        globals: &Globals,
    ) -> Result<()> {
        ensure!(
            self.beside.is_empty() || self.svg.is_some() || self.replay.is_some(),
            "--beside needs --svg or --replay"
        );
        ensure!(
            self.svg.is_none() || self.svg != self.replay,
            "--svg and --replay name the same file"
        );
        let inputs = [Some(&grid.map), grid.scen.as_ref()]
            .into_iter()
            .flatten()
            .filter_map(|file| file.canonicalize().ok());
        for file in [&self.svg, &self.replay].into_iter().flatten() {
            let is_input =
                file.canonicalize().is_ok_and(|file| inputs.clone().any(|input| input == file));
            ensure!(!is_input, "{}: the picture would overwrite an input", file.display());
            if grid.scen.is_some() {
                tracing::info!("{} shows the scenario's first problem", file.display());
            }
        }
        let record = |beside: &[Algorithm]| {
            let mut panes = vec![*settings];
            for &other in beside {
                if panes.iter().all(|pane| pane.algorithm != other) {
                    // A parameter goes to those that take it, so the others need no warning.
                    panes.push(with_default(NoSubscriber::new(), || {
                        grid.parameters.settings(other, globals, 1)
                    }));
                }
            }
            Scene::record(
                &grid.map.file_name().unwrap_or_default().to_string_lossy(),
                arena,
                trip,
                &panes,
            )
        };
        if let Some(file) = &self.svg {
            write_picture(file, &record(&self.beside)?.to_svg())?;
        }
        if let Some(file) = &self.replay {
            let shows_agents = self.beside.is_empty() && trip.starts.len() == 1;
            let scene = record(if shows_agents {
                &[Algorithm::Palma, Algorithm::LssLrta]
            } else {
                &self.beside
            })?;
            scene.notices().for_each(|notice| tracing::warn!("{notice}"));
            write_picture(file, &scene.to_replay())?;
        }
        Ok(())
    }
}
