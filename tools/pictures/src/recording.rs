//! Watching one search.

use anyhow::Result;
use hsearch_solvers::grids::{Arena, GridSolver, Sight, Trip};
use hsearch_solvers::{Algorithm, Settings};
use search_core::Cost;
use search_grid::{Cell, Direction, Length};

use crate::frames::{Film, Frame};

/// What happened to one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Marks {
    pub(crate) visits: u32,
    pub(crate) is_expanded: bool,
    /// A bit for each of [`Direction::ALL`] in which the path leaves it.
    pub(crate) exits: u8,
    /// Where in the frame's `learned` it was put last, so that a long frame has it once.
    learned_at: u32,
}

pub(crate) struct Recording {
    pub(crate) algorithm: Algorithm,
    /// How it ended, in a few words.
    pub(crate) summary: String,
    /// Row by row.
    pub(crate) marks: Vec<Marks>,
    /// The cells of the path, unless it is an agent's.
    pub(crate) path: Vec<u32>,
    pub(crate) film: Film,
    width: u32,
    here: Cell,
    frame: Frame,
    /// Whether the agent has moved since it last expanded a cell.
    has_moved: bool,
}

impl Recording {
    pub(crate) fn of(
        arena: &Arena,
        trip: &Trip,
        settings: &Settings,
        max_bytes: usize,
    ) -> Result<Self> {
        let (grid, algorithm) = (arena.grid.grid(), settings.algorithm);
        let mut recording = Self {
            algorithm,
            summary: String::new(),
            marks: vec![Marks::default(); (grid.width() * grid.height()) as usize],
            path: Vec::new(),
            film: Film::new(max_bytes),
            width: grid.width(),
            here: trip.starts[0],
            frame: Frame::default(),
            has_moved: false,
        };
        recording.frame.at = recording.number(trip.starts[0]);
        if algorithm.is_agent() {
            recording.marks[recording.frame.at as usize].visits = 1;
        }
        let (answer, path) =
            GridSolver::new(arena, settings).watch(trip, &mut |sight| recording.see(sight))?;
        recording.close_frame();
        for pair in path.windows(2) {
            recording.leave(pair[0], pair[1]);
        }
        recording.path = path.iter().map(|&cell| recording.number(cell)).collect();
        let ending =
            answer.cost.map_or(answer.status_name().to_owned(), |cost| format!("cost {cost:.1}"));
        recording.summary = format!("{ending}, {} expanded", answer.stats.expanded);
        Ok(recording)
    }

    /// What one tick of the replay is.
    pub(crate) fn unit(&self) -> &'static str {
        if self.algorithm.is_agent() { "moves" } else { "expansions" }
    }

    pub(crate) fn notice(&self) -> Option<String> {
        let (name, ticks, unit, stride) =
            (self.algorithm, self.frame.tick, self.unit(), self.film.stride);
        (stride > 1).then(|| {
            format!(
                "the run of {name} is shortened: its {ticks} {unit} are shown {stride} at a time"
            )
        })
    }

    fn number(&self, cell: Cell) -> u32 {
        cell.y * self.width + cell.x
    }

    fn see(&mut self, sight: Sight) {
        let tenths = |length: Length| (length.to_f64() * 10.0).round();
        match sight {
            Sight::Expanded(cell) => {
                let number = self.number(cell);
                self.marks[number as usize].is_expanded = true;
                if !self.algorithm.is_agent() {
                    return self.tick(number, true);
                }
                if std::mem::take(&mut self.has_moved) {
                    self.frame.space.clear();
                }
                self.frame.space.push(number);
            }
            Sight::Learned(cell, rise) => {
                let number = self.number(cell);
                let (at, entry) =
                    (&mut self.marks[number as usize].learned_at, (number, tenths(rise) as u32));
                match self.frame.learned.get_mut(*at as usize).filter(|held| held.0 == number) {
                    Some(held) => *held = entry,
                    None => {
                        *at = self.frame.learned.len() as u32;
                        self.frame.learned.push(entry);
                    }
                }
            }
            Sight::Pruned(cell) => self.frame.pruned.push(self.number(cell)),
            Sight::Bridged(from, to) => {
                self.frame.bridges.push([self.number(from), self.number(to)])
            }
            Sight::Moved(cell, cost) => {
                self.leave(self.here, cell);
                (self.here, self.has_moved, self.frame.cost) = (cell, true, tenths(cost) as u64);
                let number = self.number(cell);
                let visits = &mut self.marks[number as usize].visits;
                *visits = visits.saturating_add(1);
                let is_new = *visits == 1;
                self.tick(number, is_new);
            }
        }
    }

    fn leave(&mut self, from: Cell, to: Cell) {
        let (number, way) =
            (self.number(from), Direction::ALL.iter().position(|&way| from.step(way) == to));
        self.marks[number as usize].exits |= way.map_or(0, |way| 1 << way);
    }

    fn tick(&mut self, at: u32, is_new: bool) {
        self.frame.covered.extend(is_new.then_some(at));
        (self.frame.at, self.frame.tick) = (at, self.frame.tick + 1);
        if self.frame.tick.is_multiple_of(self.film.stride) {
            self.close_frame();
        }
    }

    fn close_frame(&mut self) {
        let Frame { tick, at, cost, .. } = self.frame;
        self.film
            .add(std::mem::replace(&mut self.frame, Frame { tick, at, cost, ..Frame::default() }));
    }
}
