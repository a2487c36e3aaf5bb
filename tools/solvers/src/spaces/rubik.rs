//! Rubik's cube, in face turns.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::Args;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use search_classic::{Automaton, Hashed};
use search_core::{Goal, Heuristic, Problem};
use search_io::FileError;
use search_pdb::Table;
use search_puzzles::cube::{Cube, CubeTables, EdgeSpace, RubiksCube, Turn};

use crate::domain::Searchable;
use crate::engines::Searcher;
use crate::engines::bidirectional::{self, Method};
use crate::heuristics::{
    Borrower, Choice, Guide, HeuristicEntry, HeuristicRequest, Plain, Tuned, usages,
};
use crate::job::JobSpec;
use crate::loading::file_name;
use crate::model::{Model, Part, Stage, write_numbers};
use crate::plan::{self, Plan};
use crate::space::Facts;
use crate::tables::Progress;
use crate::tables::{SharedTables, Size};
use crate::{Algorithm, Entry, Kind, Loading, MoveList, Pictures, Recipe, Refusal, Space};

pub(super) static KIND: Kind = Kind {
    name: "rubik",
    is_puzzle: true,
    about: "Solve Rubik's cube in the fewest face turns",
    examples: "hsearch puzzle rubik \"R U R' F2\"\nhsearch puzzle rubik --random 6 --problems 10",
    moves: MoveList::spaced("turns"),
    varies: &[],
    pictures: Pictures::None,
    heuristics: usages::<Cubes, RubiksCube>,
    baseline: Some("pdb"),
    arguments: Input::augment_args,
    sample: || Ok(Space::cubes([Cube::SOLVED.after(&Turn::parse_all("R U")?)])),
    load: super::load::<Input>,
    recipe: Some(|_, _| Ok(Box::new(CubeRecipe))),
};

/// The turns of a random scramble, unless told otherwise.
const USUAL_TURNS: u8 = 10;

#[derive(Args)]
struct Input {
    /// The turns that scrambled it
    scramble: Vec<String>,
    /// Scramble it with this many random turns [default with --problems: 10]
    #[arg(long, value_name = "N", conflicts_with = "scramble")]
    random: Option<u8>,
    /// A file with a scramble on each line, or - for standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["scramble", "random"])]
    instances: Option<PathBuf>,
}

impl super::Input for Input {
    fn load(self, loading: &Loading) -> Result<Space> {
        let listed = match &self.instances {
            Some(file) => Some(loading.read_lines(
                file,
                &|word| Turn::parse_all(word).is_ok(),
                read_scramble,
            )?),
            None if !self.scramble.is_empty() => {
                Some(Entry::all([read_scramble(&self.scramble.join(" "))?]))
            }
            None => None,
        };
        ensure!(
            listed.is_some() || self.random.is_some() || loading.draws(),
            "give a scramble, --instances FILE or --random N"
        );
        let length = self.random.unwrap_or(USUAL_TURNS);
        let usual_name =
            if listed.is_some() { KIND.name.to_owned() } else { format!("{}-{length}", KIND.name) };
        let entries = loading.pick(listed, |seed| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            std::iter::repeat_with(move || scramble(length.into(), &mut random))
        })?;
        let spell = |turns: &Vec<Turn>| Vec::from_iter(turns.iter().map(Turn::to_string)).join(" ");
        if let [Entry { problem: Ok(turns), .. }] = &entries[..] {
            tracing::info!("the scramble is {}", spell(turns));
        }
        let checksum = loading.checksum(
            || KIND.name.to_owned(),
            &entries,
            |turns| format!("\n{}", spell(turns)),
        );
        let name = self.instances.as_deref().map_or(usual_name, file_name);
        let cubes = |scrambles: Vec<Vec<Turn>>| {
            Cubes(scrambles.iter().map(|turns| Cube::SOLVED.after(turns)).collect())
        };
        Ok(Space::new(&KIND, entries, cubes).with_facts(Facts {
            name,
            checksum,
            ..Facts::default()
        }))
    }
}

fn read_scramble(text: &str) -> Result<Vec<Turn>> {
    let is_of_facelets = text.chars().filter(|letter| !letter.is_whitespace()).count() == 54
        && "URFDLB".chars().all(|face| text.matches(face).count() == 9)
        && text.split_whitespace().count() < 54;
    ensure!(!is_of_facelets, "these are 54 facelets; give the turns that scrambled the cube");
    Ok(Turn::parse_all(text)?)
}

/// Random turns, no two in a row of one face.
pub fn scramble(length: usize, random: &mut impl Rng) -> Vec<Turn> {
    let all: Vec<Turn> = Turn::all().collect();
    let mut face = random.random_range(0..6);
    let turn = |_| {
        face = (face + random.random_range(1..6)) % 6;
        all[3 * face + random.random_range(0..3)]
    };
    (0..length).map(turn).collect()
}

impl Space {
    /// Rubik's cube, with these starts.
    pub fn cubes(cubes: impl IntoIterator<Item = Cube>) -> Self {
        Self::new(&KIND, Entry::all(cubes), Cubes)
    }
}

impl Searchable for RubiksCube {
    type Registry = Hashed<Self>;
    type Pruning = Automaton;
    const BIDIRECTIONAL: Option<fn(&Self, Method) -> Searcher<Self>> =
        Some(bidirectional::searcher);

    /// It skips the turns that undo, merge or commute.
    fn pruning(&self, _: bool) -> Automaton {
        Automaton::learn(self, 2)
    }
}

struct Cubes(Vec<Cube>);

impl Part for Cubes {
    fn usual_algorithm(&self) -> Algorithm {
        Algorithm::Ida
    }

    fn plan(self: Arc<Self>, spec: &JobSpec) -> Result<Box<dyn Plan>, Refusal> {
        plan::new(self, spec)
    }
}

impl Model<RubiksCube> for Cubes {
    const HEURISTICS: &[HeuristicEntry<Self, RubiksCube>] =
        &[HeuristicEntry { usage: "pdb[:edges]", choose: choose_tables }];

    fn domain(&self) -> &RubiksCube {
        &RubiksCube
    }

    fn problem_count(&self) -> usize {
        self.0.len()
    }

    fn problem(
        &self,
        at: usize,
    ) -> Result<Problem<'_, RubiksCube, impl Goal<RubiksCube> + Sync, impl Heuristic<RubiksCube>>>
    {
        Ok(RubiksCube.problem(self.0[at]))
    }

    fn stages(&self, spec: &JobSpec) -> Vec<Stage> {
        let most_expansions = (2_000_000 / self.0.len().max(1) as u64).max(20_000);
        let first = (!spec.tables.has_cached(&CubeRecipe))
            .then(|| Stage::until(most_expansions, "pdb:edges"));
        first.into_iter().chain([Stage::last("pdb")]).collect()
    }

    fn write_state(&self, cube: &Cube, json: &mut String) {
        write_numbers(cube.cubies(), json);
    }

    fn moves(&self, path: &[Cube]) -> Vec<String> {
        Turn::along(path).iter().map(Turn::to_string).collect()
    }

    fn open_tables(_: &Arc<Self>, file: &Path, spec: &JobSpec) -> Result<Choice<Self, RubiksCube>> {
        Ok(korfs_tables(spec.tables.open(&CubeRecipe, file)?))
    }
}

fn choose_tables(request: &HeuristicRequest<'_, Cubes>) -> Result<Choice<Cubes, RubiksCube>> {
    let Some(argument) = request.argument else {
        return Ok(korfs_tables(request.spec.tables.obtain(CubeRecipe)));
    };
    ensure!(argument == "edges", "expected pdb or pdb:edges");
    let size = Size { what: "the tables of four edges".to_owned(), peak_bytes: 4 << 20 };
    let tables = request.spec.tables.compute(size.what.clone(), size, || {
        Ok([0, 4, 8]
            .map(|first| EdgeSpace::new(first, 4))
            .map(|edges| (Table::build(&edges, |_| {}), edges)))
    });
    let estimate = |tables: &[(Table, EdgeSpace); 3], cube: &Cube| {
        tables.iter().map(|(table, edges)| table.distance(edges.index(cube))).fold(0, u32::max)
    };
    Ok(of_tables("pdb:edges", tables, estimate, move |tables, borrower| {
        borrower(Guide::Erased(&Plain(|cube: &Cube| estimate(tables, cube))))
    }))
}

fn korfs_tables(tables: Arc<SharedTables<CubeTables>>) -> Choice<Cubes, RubiksCube> {
    of_tables("pdb", tables, CubeTables::estimate, |tables, borrower| {
        borrower(Guide::Erased(&Tuned::new(tables)))
    })
}

/// The cube is a group, so tables for the solved cube serve any start too.
fn of_tables<T: Send + Sync + 'static>(
    name: &str,
    tables: Arc<SharedTables<T>>,
    estimate: fn(&T, &Cube) -> u32,
    lend: impl Fn(&T, Borrower<'_, RubiksCube>) -> Result<()> + Send + Sync + 'static,
) -> Choice<Cubes, RubiksCube> {
    let (forward, backward) = (tables.clone(), tables.clone());
    let choice =
        Choice::new(name, move |context, borrower| lend(context.wait_for(&forward)?, borrower));
    choice.waiting_for(tables).backward(move |context, borrower| {
        let (tables, start) = (context.wait_for(&backward)?, context.problem.start());
        borrower(Guide::Erased(&Plain(|cube: &Cube| estimate(tables, &cube.relative_to(start)))))
    })
}

/// The recipe for [`CubeTables`].
#[derive(Clone, Copy)]
struct CubeRecipe;

impl Recipe for CubeRecipe {
    type Tables = CubeTables;

    fn identity(&self) -> (String, String) {
        (CubeTables::PUZZLE.to_owned(), "8 corners, 6 edges, 6 edges".to_owned())
    }
    fn size(&self) -> (u64, u64) {
        let entries = CubeTables::ENTRIES.iter().sum::<usize>() as u64;
        (entries, 2 * entries)
    }
    fn build(&self, progress: Progress<'_>) -> Result<CubeTables> {
        Ok(CubeTables::build(progress))
    }
    fn open(&self, file: &Path) -> Result<CubeTables, FileError> {
        CubeTables::open(file)
    }
    fn save(&self, tables: &CubeTables, file: &Path) -> Result<(), FileError> {
        tables.database().save(file)
    }
    fn bytes(tables: &CubeTables) -> usize {
        tables.database().bytes()
    }
}
