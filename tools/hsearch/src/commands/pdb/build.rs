//! `hsearch pdb build`

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use hsearch_solvers::puzzles::{CubeRecipe, HanoiRecipe, RuleRecipe};
use hsearch_solvers::tiles::GoalName;
use hsearch_solvers::{Cache, Recipe};
use search_abstraction::Rules;
use search_puzzles::hanoi::Hanoi;
use search_puzzles::{Pancakes, arrows, top_spin};
use search_tiles::tables::Partition;
use search_tiles::{Puzzle, Shape};

use super::Summary;
use crate::options::Globals;

#[derive(clap::Args)]
pub(crate) struct Build {
    /// For tiles 8, 15, 24 or WxH; or macro-15, rubik, hanoi, pancake, topspin, arrows or FILE.psvn
    /// [default: the goal's size, or 15]
    #[arg(long, value_name = "NAME", alias = "size")]
    puzzle: Option<String>,
    /// The patterns' sizes, as in 6-6-3, or their tiles, as in 1,2,3/4,5,6,7,8 [default: 7-8 for
    /// the 15-puzzle, else patterns of up to six]
    #[arg(long)]
    partition: Option<String>,
    /// blank-last, blank-first, or a board. Tables serve every goal with the blank in a like place
    #[arg(long, default_value = "blank-last")]
    goal: GoalName,
    /// The number of discs, pancakes, tokens or arrows
    #[arg(long, value_name = "N", alias = "discs")]
    pieces: Option<usize>,
    /// Hanoi's pegs
    #[arg(long, value_name = "N", default_value_t = 4)]
    pegs: usize,
    /// How many tokens a TopSpin move reverses
    #[arg(long, value_name = "N", default_value_t = 4)]
    turnstile: usize,
    /// The most entries of tables that are derived from rules
    #[arg(long, value_name = "N", default_value_t = RuleRecipe::LARGE, value_parser = clap::value_parser!(u64).range(1..))]
    entries: u64,
    /// The file to write [default: the cache]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Build {
    pub(super) fn run(&self, globals: &Globals) -> Result<Summary> {
        let pieces = || self.pieces.context("give the puzzle's size with --pieces");
        let derive = |rules: &Rules| {
            self.build(&RuleRecipe { rules, entries: self.entries, seed: globals.seed }, globals)
        };
        let name = self.puzzle.as_deref().unwrap_or_default();
        let is_of_tiles = name.chars().all(|c| c.is_ascii_digit() || "xX× ".contains(c));
        ensure!(is_of_tiles || self.partition.is_none(), "--partition is for sliding tiles only");
        match name.to_ascii_lowercase().as_str() {
            _ if is_of_tiles => self.build(&self.partition()?, globals),
            "rubik" => self.build(&CubeRecipe, globals),
            "hanoi" => self.build(&HanoiRecipe(Hanoi::new(self.pegs, pieces()?)?), globals),
            "pancake" => derive(&Pancakes::rules(pieces()?)?),
            "topspin" => derive(&top_spin(pieces()?, self.turnstile)?),
            "arrows" => derive(&arrows(pieces()?)?),
            "macro-15" => derive(&Puzzle::new(self.goal.board(Shape::FIFTEEN)?).macro_rules()),
            lower => {
                ensure!(
                    lower.ends_with(".psvn") || Path::new(name).is_file(),
                    "the puzzles are 8, 15, 24, WxH, macro-15, rubik, hanoi, pancake, topspin, arrows \
                     and FILE.psvn, not {}",
                    search_io::quoted(name)
                );
                derive(crate::commands::psvn::read(name.as_ref())?.rules())
            }
        }
    }

    fn partition(&self) -> Result<Partition> {
        let shape =
            self.puzzle.as_deref().map(str::parse::<Shape>).transpose().context("--puzzle")?;
        let goal = self.goal.board(shape.or(self.goal.shape()).unwrap_or(Shape::FIFTEEN))?;
        Ok(match &self.partition {
            Some(text) => Partition::parse(text, &goal)?,
            None if goal.shape() == Shape::FIFTEEN => Partition::with_sizes(&[7, 8], &goal)?,
            None => Partition::quick(&goal)?,
        })
    }

    fn build(&self, recipe: &impl Recipe, globals: &Globals) -> Result<Summary> {
        let began = Instant::now();
        let file = match &self.out {
            Some(file) => {
                check_destination(file)?;
                recipe.save(&globals.table_maker().build(recipe)?, file)?;
                file.clone()
            }
            None => {
                let cache = Cache::locate()?;
                globals.table_maker().fetch(&cache, recipe)?.1?;
                recipe.file(&cache)
            }
        };
        Ok(Summary { seconds: Some(began.elapsed().as_secs_f64()), ..Summary::read(&file)? })
    }
}

/// Refuses, before the work is done, a file that cannot be written or holds something else.
fn check_destination(file: &Path) -> Result<()> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(Path::is_dir), "{}: its folder does not exist", file.display());
    ensure!(
        !file.exists() || search_pdb::is_database(file),
        "{} exists and is not a pattern database; choose another --out",
        file.display()
    );
    Ok(())
}
