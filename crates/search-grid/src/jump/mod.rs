//! Jump point search (Harabor and Grastien 2011), with the scans of whole words and the pruning of
//! their 2014 paper.
//!
//! It is A\* that follows only one of each set of equally short paths, and stores only the cells at
//! which that path may turn because of an obstacle. It needs every cell to cost the same and a heuristic
//! that never overestimates, works under every [`Movement`], and finds a shortest path.

mod lanes;

use search_core::{
    Budget, Cost, Domain, Event, Heuristic, Indexed, Meter, Observer, Outcome, Path, Problem,
    StateId, Stats, Status, Target,
};
use search_store::{Dense, Key, Nodes, OpenList};

use crate::grid::step_length;
use crate::neighbours::natural_moves;
use crate::{Cell, Direction, Grid, Length, Movement};
pub(crate) use lanes::Lanes;

/// How far above the least f the open list's buckets go.
const SPAN: Length = Length::of_steps(80, 0);

/// The fastest optimal search on a [`Grid`], with its memory: 16 bytes a cell, used for one query after
/// another. A query clears nothing, and once the open list has grown it allocates only its path.
///
/// ```
/// use search_grid::{Budget, Cell, Grid, JumpPoints, Map, Rules, Status};
///
/// let grid = Grid::new(&Map::from_rows(&["....", "@@@.", "...."])?, &Rules::default());
/// let problem = grid.problem(Cell::new(0, 0), Cell::new(0, 2))?;
/// let mut search = JumpPoints::new(&grid);
/// assert_eq!(search.solve(&problem).path.states.len(), 9);
///
/// // The same query, spread over frames of two expansions.
/// search.start(&problem);
/// let frame = Budget::UNLIMITED.with_expansions(2);
/// while let Status::BudgetExhausted(_) = search.resume(&problem, &frame).status {}
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct JumpPoints {
    nodes: Nodes<Dense, Node>,
    open: OpenList<32>,
    /// The stamp of this query's open nodes. Its closed nodes have the next one.
    stamp: u16,
    /// The expanded cell with the least h, which ends the best partial path.
    nearest: Option<(Length, StateId)>,
    /// The grid's revision when the query began.
    revision: u64,
    /// For each direction, the two lanes that are scanned from each cell along it, if it is not itself scanned.
    flanks: [Option<[u8; 2]>; 8],
    stats: Stats,
}

#[derive(Clone, Copy)]
struct Node {
    g: Length,
    /// The jump point before. A start is its own.
    parent: StateId,
    stamp: u16,
    /// The last step of the way here; none at a start.
    arrived: Option<Direction>,
}

/// A problem that jump point search takes: one goal, and any starts and heuristic.
type Query<'g, H> = Problem<'g, Grid, Target<Cell>, H>;

/// What all the jumps from one cell share.
#[derive(Clone, Copy)]
struct Origin<'g> {
    lanes: &'g Lanes,
    id: StateId,
    cell: Cell,
    g: Length,
    /// How far one jump may go. It grows with f, so that a short query does not cross a large map.
    reach: u32,
}

impl JumpPoints {
    /// A search for `grid`, with its memory allocated now. The first one for a grid adds a byte a cell to
    /// the grid, which all later ones share.
    pub fn new(grid: &Grid) -> Self {
        lanes_of(grid);
        let blank = Node { g: Length::MAX, parent: StateId(0), stamp: 0, arrived: None };
        let (nodes, open) = (Nodes::new(grid, Dense, blank), OpenList::default());
        Self {
            nodes,
            open,
            stamp: 0,
            nearest: None,
            revision: 0,
            flanks: [None; 8],
            stats: Stats::default(),
        }
    }

    /// Searches until there is an answer. Its path has every cell.
    pub fn solve(&mut self, problem: &Query<'_, impl Heuristic<Grid>>) -> Outcome<Cell, Length> {
        self.start(problem);
        self.resume(problem, &Budget::UNLIMITED)
    }

    /// Begins a query, for [`resume`](Self::resume) to carry out.
    pub fn start(&mut self, problem: &Query<'_, impl Heuristic<Grid>>) {
        let grid = problem.domain();
        self.nodes.reset(grid);
        self.stamp = match self.stamp.checked_add(2) {
            Some(stamp) => stamp,
            None => {
                self.nodes.wipe();
                2
            }
        };
        self.open.clear();
        (self.nearest, self.revision, self.stats) = (None, grid.revision(), Stats::default());
        self.flanks = Direction::ALL.map(|way| {
            let lanes = natural_moves(way, grid.movement()) & !(1 << way as u8);
            (lanes != 0).then(|| [lanes.trailing_zeros() as u8, lanes.ilog2() as u8])
        });
        for start in problem.viable_starts() {
            let id = grid.id(start);
            self.open.fit(problem.estimate(start), SPAN);
            self.relax(
                problem,
                *start,
                Node { g: Length::ZERO, parent: id, stamp: self.stamp, arrived: None },
            );
        }
    }

    /// Carries on with the problem that was given to [`start`](Self::start), within `budget`.
    ///
    /// The statistics count the whole query. If the grid has changed meanwhile, the search begins again.
    pub fn resume(
        &mut self,
        problem: &Query<'_, impl Heuristic<Grid>>,
        budget: &Budget,
    ) -> Outcome<Cell, Length> {
        self.resume_observed(problem, budget, &mut ())
    }

    /// [`resume`](Self::resume), telling `observer` of each jump point that is expanded.
    pub fn resume_observed(
        &mut self,
        problem: &Query<'_, impl Heuristic<Grid>>,
        budget: &Budget,
        observer: &mut impl Observer<Cell, Length>,
    ) -> Outcome<Cell, Length> {
        let (grid, lanes) = (problem.domain(), lanes_of(problem.domain()));
        if grid.revision() != self.revision {
            let so_far = self.stats;
            self.start(problem);
            self.stats = so_far;
        }
        let mut meter = Meter::start(budget, self.stats.expanded);
        let status = loop {
            let Some(key) = self.open.pop() else { break Status::Unreachable };
            let id = StateId(key.item());
            let Node { g, stamp, arrived, .. } = self.nodes[id];
            if stamp != self.stamp {
                continue;
            }
            let cell = grid.state(id);
            let (is_goal, h) = (problem.is_goal(&cell), problem.estimate(&cell));
            if is_goal || self.nearest.is_none_or(|(least, _)| h < least) {
                self.nearest = Some((h, id));
            }
            let limit = meter.check(self.stats.expanded, || self.bytes()).err();
            if is_goal || limit.is_some() {
                self.open.push(key);
                break limit.filter(|_| !is_goal).map_or(Status::Solved, Status::BudgetExhausted);
            }
            observer.observe(Event::Expanded(&cell));
            self.nodes[id].stamp += 1;
            self.stats.expanded += 1;
            let reach = (g.plus(h).0 / Length::STRAIGHT.0).clamp(1, u32::MAX.into()) as u32;
            self.expand(problem, Origin { lanes, id, cell, g, reach }, arrived);
        };
        let path = self.nearest.map(|(_, id)| self.path_to(grid, id)).unwrap_or_default();
        Outcome::new(status, path, self.stats)
    }

    /// The bytes that the search's tables have in use.
    pub fn bytes(&self) -> usize {
        self.nodes.bytes::<Grid>() + self.open.bytes()
    }

    #[inline(always)]
    fn expand(
        &mut self,
        problem: &Query<'_, impl Heuristic<Grid>>,
        from: Origin<'_>,
        arrived: Option<Direction>,
    ) {
        let mut onward =
            problem.domain().onward_after(from.id, arrived.map_or((0, 0), Direction::offset));
        while onward != 0 {
            let way = Direction::ALL[onward.trailing_zeros() as usize % 8];
            onward &= onward - 1;
            // A start only steps to its neighbours, so that the jump towards the goal is made first.
            if arrived.is_none() {
                self.land(problem, &from, from.cell, from.g, way, 1);
            } else if let Some(flanks) = self.flanks[way as usize] {
                self.sweep(problem, &from, way, flanks.map(usize::from));
            } else {
                let [here, goal] =
                    [from.cell, problem.goal().0].map(|cell| from.lanes.place(way as usize, cell));
                if let Some(steps) = from.lanes.run(here, goal, from.reach) {
                    self.land(problem, &from, from.cell, from.g, way, steps);
                }
            }
        }
    }

    /// Walks in `way`, and scans the two `flanks` from each cell. What they find is stored as a child
    /// of the origin, with no node at the bend.
    #[inline(always)]
    fn sweep(
        &mut self,
        problem: &Query<'_, impl Heuristic<Grid>>,
        from: &Origin<'_>,
        way: Direction,
        flanks: [usize; 2],
    ) {
        let (grid, lanes, offset) = (problem.domain(), from.lanes, way.offset());
        let mut places = [lanes.place(flanks[0], from.cell), lanes.place(flanks[1], from.cell)];
        let goals =
            [lanes.place(flanks[0], problem.goal().0), lanes.place(flanks[1], problem.goal().0)];
        let strides = [lanes.step(flanks[0], offset), lanes.step(flanks[1], offset)];
        let natural = 1 << way as u8 | 1 << flanks[0] | 1 << flanks[1];
        let may_be_forced = grid.movement() == Movement::EightCuttingCorners;
        let (mut id, id_step) = (from.id, grid.id_step(offset));
        // The step at which the goal is on a flank, or else the last one.
        let ahead = |goal: u32, here: u32, sign: i32| {
            if sign == 0 { u32::MAX } else { goal.wrapping_sub(here).wrapping_mul(sign as u32) }
        };
        let level = ahead(problem.goal().0.x, from.cell.x, offset.0).min(ahead(
            problem.goal().0.y,
            from.cell.y,
            offset.1,
        ));
        let can_go_on = |id: StateId| grid.moves[id.index()] >> way as u8 & 1 == 1;
        for steps in 1.. {
            id = StateId(id.0.wrapping_add(id_step));
            if steps > from.reach
                || (may_be_forced && grid.onward_after(id, offset) & !natural != 0)
            {
                return self.land(problem, from, from.cell, from.g, way, steps);
            }
            places = [places[0].wrapping_add(strides[0]), places[1].wrapping_add(strides[1])];
            let is_dull = lanes.is_plainly_empty(places[0])
                & lanes.is_plainly_empty(places[1])
                & (steps != level);
            for side in 0..if is_dull { 0 } else { 2 } {
                if let Some(run) = lanes.run(places[side], goals[side], from.reach) {
                    let (bend, g) = advanced(from.cell, from.g, way, steps);
                    self.land(problem, from, bend, g, Direction::ALL[flanks[side] % 4], run);
                    if places[side] + run == goals[side] {
                        return;
                    }
                }
            }
            if !can_go_on(id) {
                return;
            }
        }
    }

    /// Offers the cell that is `steps` in `way` from `cell` as a child of the origin.
    #[inline(always)]
    fn land(
        &mut self,
        problem: &Query<'_, impl Heuristic<Grid>>,
        from: &Origin<'_>,
        cell: Cell,
        g: Length,
        way: Direction,
        steps: u32,
    ) {
        let (cell, g) = advanced(cell, g, way, steps);
        self.stats.generated += 1;
        self.relax(
            problem,
            cell,
            Node { g, parent: from.id, stamp: self.stamp, arrived: Some(way) },
        );
    }

    #[inline(always)]
    fn relax(&mut self, problem: &Query<'_, impl Heuristic<Grid>>, cell: Cell, node: Node) {
        let id = problem.domain().id(&cell);
        let known = &mut self.nodes[id];
        if (known.stamp < node.stamp) | (node.g < known.g) {
            *known = node;
            let h = problem.estimate(&cell);
            if h != Length::MAX {
                self.open.push(Key::new(node.g.plus(h), node.g, id.0));
            }
        }
    }

    /// Fills in the cells between the jump points. Each jump went one way and then perhaps straight.
    fn path_to(&self, grid: &Grid, end: StateId) -> Path<Cell, Length> {
        let jumps = || {
            let ids = std::iter::successors(Some(end), |&id| {
                Some(self.nodes[id].parent).filter(|&parent| parent != id)
            });
            ids.flat_map(|id| {
                legs(grid.state(id), grid.state(self.nodes[id].parent), grid.movement())
            })
        };
        let mut states =
            Vec::with_capacity(1 + jumps().map(|(_, steps)| steps as usize).sum::<usize>());
        let (mut at, mut cost) = (grid.state(end), Length::ZERO);
        states.push(at);
        for ((dx, dy), steps) in jumps() {
            let after = |step: u32| {
                Cell::new(
                    at.x.wrapping_add_signed(dx * step as i32),
                    at.y.wrapping_add_signed(dy * step as i32),
                )
            };
            states.extend((1..steps + 1).map(after));
            at = after(steps);
            cost = cost.plus(if dx != 0 && dy != 0 {
                Length::of_steps(0, steps)
            } else {
                Length::of_steps(steps, 0)
            });
        }
        states.reverse();
        Path { states, cost }
    }
}

fn lanes_of(grid: &Grid) -> &Lanes {
    grid.lanes.get_or_init(|| Lanes::new(grid))
}

/// The cell and its g, after `steps` in `way`.
#[inline(always)]
fn advanced(cell: Cell, g: Length, way: Direction, steps: u32) -> (Cell, Length) {
    let ((dx, dy), times) = (way.offset(), steps as i32);
    let cell =
        Cell::new(cell.x.wrapping_add_signed(dx * times), cell.y.wrapping_add_signed(dy * times));
    (cell, Length(g.0 + step_length(way).0 * u64::from(steps)))
}

/// The two legs of a jump, from its `end` back to its `origin`: each one's step, and how many.
#[inline]
fn legs(end: Cell, origin: Cell, movement: Movement) -> [((i32, i32), u32); 2] {
    let (dx, dy) = (origin.x as i32 - end.x as i32, origin.y as i32 - end.y as i32);
    let (across, down, (sx, sy)) =
        (dx.unsigned_abs(), dy.unsigned_abs(), (dx.signum(), dy.signum()));
    match movement {
        Movement::Four => [((sx, 0), across), ((0, sy), down)],
        _ => [
            (if across > down { (sx, 0) } else { (0, sy) }, across.abs_diff(down)),
            ((sx, sy), across.min(down)),
        ],
    }
}
