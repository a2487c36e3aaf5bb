//! A game loop: a hundred agents share one map, on four threads, while its cells open and close.
//!
//! `cargo run --release -p search-grid --example hundred_agents`

use std::error::Error;

use search_grid::{Advance, Budget, Cell, Grid, JumpPoints, Route, Rules, Status, generate};

/// What one thread may spend on searching in one frame.
const FRAME_BUDGET: Budget = Budget::UNLIMITED.with_expansions(400);

struct Unit {
    at: Cell,
    goal: Cell,
    route: Option<Route>,
}

/// Some units, and the one search that they take turns at.
struct Squad {
    units: Vec<Unit>,
    search: JumpPoints,
    /// The unit whose search is under way, and where it is headed.
    planning: Option<(usize, Cell)>,
    turn: usize,
}

impl Squad {
    fn play_frame(&mut self, grid: &Grid) {
        self.plan(grid);
        for unit in &mut self.units {
            match unit.route.as_mut().map(|route| route.advance(grid)) {
                Some(Advance::To(cell)) => unit.at = cell,
                Some(Advance::Blocked | Advance::Arrived) | None => unit.route = None,
            }
        }
    }

    /// Carries one search a little further. A long one is spread over several frames.
    fn plan(&mut self, grid: &Grid) -> Option<()> {
        let is_new = self.planning.is_none();
        let (at, goal) = self.planning.take().or_else(|| self.next_in_need(grid))?;
        let problem = grid.problem(self.units[at].at, goal).ok()?;
        if is_new {
            self.search.start(&problem);
        }
        let outcome = self.search.resume(&problem, &FRAME_BUDGET);
        match outcome.status {
            Status::Solved => self.units[at].route = Some(Route::new(outcome.path.states)),
            Status::BudgetExhausted(_) => self.planning = Some((at, goal)),
            Status::Unreachable => {}
        }
        Some(())
    }

    /// A unit whose goal is cut off gets as near as it can, and tries again from there.
    fn next_in_need(&mut self, grid: &Grid) -> Option<(usize, Cell)> {
        let count = self.units.len();
        let is_in_need = |&at: &usize| {
            self.units[at].route.is_none() && self.units[at].at != self.units[at].goal
        };
        self.turn = (1..=count).map(|ahead| (self.turn + ahead) % count).find(is_in_need)?;
        let Unit { at, goal, .. } = self.units[self.turn];
        Some((self.turn, grid.nearest_reachable(at, goal)?))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut grid = Grid::new(&generate::rooms(128, 128, 15, 1)?, &Rules::default());
    let mut units =
        generate::solvable_pairs(&grid, 1).map(|(at, goal)| Unit { at, goal, route: None });
    let squad = |_| Squad {
        units: units.by_ref().take(25).collect(),
        search: JumpPoints::new(&grid),
        planning: None,
        turn: 0,
    };
    let mut squads: Vec<Squad> = (0..4).map(squad).collect();
    let gates: Vec<Cell> = grid.open_cells().filter(|cell| cell.x == 63).collect();

    for frame in 1..=2000 {
        // Between frames the map is the game's to change. Within one, the threads only read it.
        let units = || squads.iter().flat_map(|squad| &squad.units);
        for &gate in gates.iter().filter(|_| frame % 40 == 0) {
            grid.set_open(gate, frame % 120 != 40 || units().any(|unit| unit.at == gate));
        }
        if units().all(|unit| unit.at == unit.goal) {
            println!("all {} agents have arrived, after {frame} frames", units().count());
            return Ok(());
        }
        std::thread::scope(|threads| {
            for squad in &mut squads {
                threads.spawn(|| squad.play_frame(&grid));
            }
        });
    }
    Err("some agents never arrived".into())
}

#[test]
fn runs() {
    main().unwrap();
}
