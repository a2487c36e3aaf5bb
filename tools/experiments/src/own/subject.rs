//! An input that has been read: a state space, its problems, and how to solve them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use hsearch_solvers::grids::{Arena, GridSolver, Trip, warn_of_other_map};
use hsearch_solvers::puzzles::{Guide, solve_rules};
use hsearch_solvers::tiles::{
    HeuristicName, TileHeuristic, TileSolver, learn_duplicates, solve_both_ways,
};
use hsearch_solvers::{Algorithm, Answer, GraphSolver, Settings, TableMaker};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use search_abstraction::Vector;
use search_graph::{Graph, Node};
use search_grid::{Grid, Map, Rules, Scenario, WeightedGrid, generate};
use search_io::{FileError, Text, cell_text, list_files};
use search_psvn::Psvn;
use search_tiles::tables::Tables;
use search_tiles::{Board, Instances, Puzzle, Shuffler};

use super::definition::{Kind, Source};
use crate::derive_seed;
use crate::folder::Input;
use crate::runner::check_size;

/// How many problems are drawn for an input that does not say.
const DEFAULT_PROBLEMS: u32 = 10;

pub(super) struct Subject {
    pub(super) name: String,
    /// What the manifest holds it to: the space, and every problem.
    pub(super) input: Input,
    /// For each seed.
    pub(super) problems: usize,
    space: Space,
}

/// A space with its problems, those of the first seed first.
enum Space {
    Grid(Box<Arena>, Vec<Trip>),
    Graph(Graph, Vec<[Node; 2]>),
    Tiles(Box<Puzzle>, Vec<Board>),
    Rules(Box<Psvn>, Vec<Vector>),
}

/// Solves a subject's problem, given its place among those of all the seeds.
pub(super) type Solve<'s> = Box<dyn FnMut(usize) -> Result<Answer> + 's>;

/// Chooses an input's problems.
struct Picker<'a> {
    seeds: &'a [u64],
    count: Option<u32>,
}

impl Picker<'_> {
    /// For each seed the first of those that are `listed`, or if none is, what `draw` makes of the seed.
    fn pick<P: Clone, I: Iterator<Item = P>>(
        &self,
        listed: &[P],
        name: &str,
        draw: impl Fn(u64) -> I,
    ) -> Result<Vec<P>> {
        let count = match listed.len() {
            0 => self.count.unwrap_or(DEFAULT_PROBLEMS) as usize,
            all => self.count.map_or(all, |count| all.min(count as usize)),
        };
        check_size(count as u64 * self.seeds.len() as u64)?;
        let of_seed = |&seed: &u64| -> Vec<P> {
            if listed.is_empty() {
                draw(derive_seed(seed, name)).take(count).collect()
            } else {
                listed[..count].to_vec()
            }
        };
        let problems: Vec<P> = self.seeds.iter().flat_map(of_seed).collect();
        ensure!(!problems.is_empty(), "{name} has no problem to pose");
        Ok(problems)
    }
}

fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Subject {
    /// The subject of a source, or one for each map if it names a folder.
    pub(super) fn read(source: &Source, seeds: &[u64], problems: Option<u32>) -> Result<Vec<Self>> {
        let picker = Picker { seeds, count: problems.or(source.problems) };
        let named = |usual: String| source.name.clone().unwrap_or(usual);
        let one = match &source.kind {
            Kind::Maps { map, scenario, rules } if map.is_dir() => {
                ensure!(scenario.is_none(), "a folder of maps takes no scenario");
                let (files, folder) = (list_files(map, "map")?, map.canonicalize()?);
                ensure!(!files.is_empty(), "{}: there are no .map files", map.display());
                let name =
                    |file: &Path| format!("{}/{}", named(file_name(&folder)), file_name(file));
                return files
                    .iter()
                    .map(|file| Self::of_map(name(file), file, None, rules, &picker))
                    .collect();
            }
            Kind::Maps { map, scenario, rules } => {
                Self::of_map(named(file_name(map)), map, scenario.as_deref(), rules, &picker)?
            }
            Kind::Graph { file, queries } => {
                let graph = Graph::read(file)?;
                queries
                    .iter()
                    .try_for_each(|&[start, goal]| graph.problem(start, goal).map(drop))?;
                let nodes = graph.node_count();
                let queries = picker.pick(queries, &file_name(file), |seed| {
                    let mut random = ChaCha8Rng::seed_from_u64(seed);
                    std::iter::from_fn(move || {
                        (nodes > 0).then(|| [(); 2].map(|()| Node(random.random_range(1..=nodes))))
                    })
                })?;
                let contents = queries.iter().fold(graph.to_string(), |text, [start, goal]| {
                    text + &format!("{start} {goal}\n")
                });
                Self::new(
                    named(file_name(file)),
                    &contents,
                    queries.len(),
                    &picker,
                    Space::Graph(graph, queries),
                )
            }
            Kind::Boards { file, size, goal } => {
                let size = size.or(goal.shape());
                let read =
                    |file| Instances::parse(&Text::read(file, Instances::MAX_FILE_BYTES)?, size);
                let listed = file.as_ref().map(read).transpose()?;
                let shape = listed
                    .as_ref()
                    .map(|listed| listed.shape)
                    .or(size)
                    .context("the boards have no size")?;
                let listed = listed
                    .into_iter()
                    .flat_map(|listed| listed.instances)
                    .map(|instance| instance.board);
                let puzzle = Puzzle::new(goal.board(shape)?);
                let boards = picker.pick(
                    &listed.collect::<Result<Vec<_>, _>>()?,
                    &shape.to_string(),
                    |seed| {
                        let mut shuffler = Shuffler::new(&puzzle, seed);
                        std::iter::repeat_with(move || shuffler.uniform())
                    },
                )?;
                let contents: String = [puzzle.goal()]
                    .into_iter()
                    .chain(&boards)
                    .map(|board| format!("{board}\n"))
                    .collect();
                let name = named(file.as_deref().map_or(shape.to_string(), file_name));
                Self::new(
                    name,
                    &contents,
                    boards.len(),
                    &picker,
                    Space::Tiles(puzzle.into(), boards),
                )
            }
            Kind::Psvn { file, starts } => {
                let text = Text::read(file, Psvn::MAX_FILE_BYTES)?;
                let space = Psvn::parse(&text)?;
                space.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
                let listed =
                    starts.iter().map(|start| space.state(start)).collect::<Result<Vec<_>, _>>()?;
                let states = picker.pick(&listed, &file_name(file), |_| std::iter::empty())?;
                let lines = text.lines().map(|line| line.text().to_owned());
                let contents: Vec<String> =
                    lines.chain(states.iter().map(|state| space.names(state).join(" "))).collect();
                Self::new(
                    named(file_name(file)),
                    &contents.join("\n"),
                    states.len(),
                    &picker,
                    Space::Rules(space.into(), states),
                )
            }
        };
        Ok(vec![one])
    }

    fn of_map(
        name: String,
        file: &Path,
        scenario: Option<&Path>,
        rules: &Rules,
        picker: &Picker<'_>,
    ) -> Result<Self> {
        let map = Map::read(file)?;
        let (grid, mut listed) = (Grid::new(&map, rules), Vec::new());
        if let Some(scenario) = scenario {
            let text = Text::read(scenario, Scenario::MAX_FILE_BYTES)?;
            warn_of_other_map(&text, file);
            for (line, query) in Scenario::rows(&text)? {
                let query = query?;
                query.check(&grid).map_err(|cause| line.error(cause))?;
                grid.problem(query.start, query.goal).map_err(|cause| line.error(cause))?;
                listed.push((query.start, query.goal));
            }
            ensure!(!listed.is_empty(), FileError::new(scenario, "there are no queries"));
        }
        let pairs =
            picker.pick(&listed, &file_name(file), |seed| generate::solvable_pairs(&grid, seed))?;
        let head = format!("{map}{:?} {}\n", rules.movement, rules.passable);
        let contents =
            pairs.iter().fold(head, |text, (start, goal)| text + &format!("{start} {goal}\n"));
        let trips = pairs.iter().map(|&(start, goal)| Trip::between(start, goal)).collect();
        Ok(Self::new(
            name,
            &contents,
            pairs.len(),
            picker,
            Space::Grid(Arena::new(WeightedGrid::new(grid)).into(), trips),
        ))
    }

    fn new(
        name: String,
        contents: &str,
        all_problems: usize,
        picker: &Picker<'_>,
        space: Space,
    ) -> Self {
        let name = cell_text(&name);
        Self {
            input: Input::new(name.clone(), contents),
            name,
            problems: all_problems / picker.seeds.len(),
            space,
        }
    }

    pub(super) fn takes(&self, algorithm: Algorithm) -> bool {
        match self.space {
            Space::Grid(..) => algorithm.takes_grids(),
            Space::Graph(..) => algorithm.takes_graphs(),
            Space::Tiles(..) => algorithm.takes_tiles(),
            Space::Rules(..) => algorithm.is_optimal(),
        }
    }

    /// Those of the `named` heuristics that `algorithm` can use here, or else its usual one. `None`
    /// stands for there being no choice.
    pub(super) fn heuristics<'n>(
        &self,
        algorithm: Algorithm,
        named: impl Iterator<Item = &'n str>,
    ) -> Vec<Option<&'n str>> {
        let is_guided = algorithm.is_guided();
        let fits = |name: HeuristicName, goal: &Board| {
            (algorithm.is_bidirectional() || !name.searches()) && name.partition(goal).is_ok()
        };
        let (usual, chosen): (_, Vec<&str>) = match &self.space {
            Space::Tiles(puzzle, _) if is_guided => (
                "manhattan",
                named
                    .filter(|name| name.parse().is_ok_and(|name| fits(name, puzzle.goal())))
                    .collect(),
            ),
            Space::Rules(..) if is_guided && !algorithm.is_bidirectional() => {
                ("none", named.filter(|name| name.parse::<Guide>().is_ok()).collect())
            }
            _ => return vec![None],
        };
        if chosen.is_empty() { vec![Some(usual)] } else { chosen.into_iter().map(Some).collect() }
    }

    /// The tile tables that a heuristic needs, which every thread shares.
    pub(super) fn tables(&self, heuristic: &str, maker: &TableMaker) -> Result<Option<Tables>> {
        match &self.space {
            Space::Tiles(puzzle, _) => {
                heuristic.parse::<HeuristicName>()?.tables(puzzle.goal(), maker)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn solver<'s>(
        &'s self,
        settings: Settings,
        heuristic: Option<&str>,
        tables: Option<&'s Tables>,
        maker: TableMaker,
    ) -> Result<Solve<'s>> {
        Ok(match &self.space {
            Space::Grid(arena, trips) => {
                let mut solver = GridSolver::new(arena, &settings);
                Box::new(move |at| solver.solve(&trips[at]))
            }
            Space::Graph(graph, queries) => {
                let mut solver = GraphSolver::new(graph, None, &settings);
                Box::new(move |at| solver.solve(queries[at][0], queries[at][1]))
            }
            Space::Tiles(puzzle, boards) => {
                let name = heuristic.map_or(Ok(HeuristicName::Manhattan), str::parse)?;
                if settings.algorithm.is_bidirectional() {
                    return Ok(Box::new(move |at| {
                        solve_both_ways(puzzle, boards[at], &name, &settings, &maker)
                    }));
                }
                // As in the command: the textbook search, unless there are tables.
                let automaton = learn_duplicates(
                    puzzle,
                    tables.is_some() && settings.algorithm == Algorithm::Ida,
                );
                let heuristic = TileHeuristic::new(&name, tables, puzzle)?;
                Box::new(move |at| {
                    TileSolver::new(puzzle, &heuristic, &automaton, &settings).solve(boards[at])
                })
            }
            Space::Rules(space, starts) => {
                let guide = heuristic.map_or(Ok(Guide::Blind), str::parse)?;
                // Tables that cannot be built are the machine's failure, and must not become rows.
                guide.prepare(space.rules(), settings.seed, &maker)?;
                Box::new(move |at| {
                    let solution =
                        solve_rules(space.rules(), starts[at].clone(), &guide, &settings, &maker)?;
                    Ok(Answer::without_path(&solution.outcome, solution.time))
                })
            }
        })
    }
}
