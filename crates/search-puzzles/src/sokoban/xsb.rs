//! The `.xsb` format: `#` wall, `$` box, `.` goal, `*` box on a goal, `@` player, `+` player on a
//! goal, and a space, `-` or `_` for floor. Any other line, or a blank one, ends a level.

use std::path::Path;

use search_io::{FileError, Line, Text, quoted};

use super::floor::{Area, SIDE};
use super::{Level, Square};

const SYMBOLS: &str = "#$.*@+ -_";

impl Level {
    /// The longest file that is read.
    pub const MAX_FILE_BYTES: u64 = 1 << 24;
    /// The most levels in one file.
    pub const MAX_LEVELS: usize = 50_000;
    /// The most columns, and the most rows.
    pub const MAX_SIDE: usize = SIDE - 2;
    /// The most boxes.
    pub const MAX_BOXES: usize = 256;

    /// Reads a file's levels. See [`parse_all`](Self::parse_all).
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is too long, or `parse_all` fails.
    pub fn read_all(file: impl AsRef<Path>) -> Result<Vec<Result<Self, FileError>>, FileError> {
        Self::parse_all(&Text::read(file, Self::MAX_FILE_BYTES)?)
    }

    /// Each level of a text, or why it is not one.
    ///
    /// # Errors
    ///
    /// If there is no level, or there are over [`MAX_LEVELS`](Self::MAX_LEVELS).
    pub fn parse_all(text: &Text) -> Result<Vec<Result<Self, FileError>>, FileError> {
        // A row with a wrong symbol in it is still a row, to be reported. A comment has words.
        let is_row = |line: &Line<'_>| {
            let (row, others) =
                (line.text(), line.text().chars().filter(|&c| !SYMBOLS.contains(c)).count());
            row.trim_start_matches(['-', '_']).starts_with(['#', '*'])
                && row.len() > 1
                && (others == 0 || (others < 3 && row.ends_with('#')))
        };
        let rows: Vec<Line<'_>> = text.lines_with_comments().filter(is_row).collect();
        if rows.is_empty() {
            return Err(text.error("there is no Sokoban level: no line starts with a wall"));
        }
        let levels = || rows.chunk_by(|a, b| b.number() == a.number() + 1);
        if let Some(level) = levels().nth(Self::MAX_LEVELS) {
            return Err(
                level[0].error(format!("more than the limit of {} levels", Self::MAX_LEVELS))
            );
        }
        Ok(levels().map(parse_level).collect())
    }
}

fn parse_level(rows: &[Line<'_>]) -> Result<Level, FileError> {
    let (mut open, mut goals, mut boxes, mut players) =
        (Area::empty(rows.len().min(Level::MAX_SIDE)), vec![], vec![], vec![]);
    for (y, row) in rows.iter().enumerate() {
        let symbols: Vec<char> = row.indented().chars().take(Level::MAX_SIDE + 1).collect();
        if y == Level::MAX_SIDE || symbols.len() > Level::MAX_SIDE {
            return Err(
                row.error(format!("a level may have at most {} rows and columns", Level::MAX_SIDE))
            );
        }
        for x in 0..Level::MAX_SIDE {
            let (symbol, square) = (symbols.get(x).copied().unwrap_or(' '), Square::new(x, y));
            if !SYMBOLS.contains(symbol) {
                return Err(row.error(format!(
                    "{} in column {} is none of `{SYMBOLS}`",
                    quoted(&symbol.to_string()),
                    x + 1
                )));
            }
            for (kinds, list) in [(".*+", &mut goals), ("$*", &mut boxes), ("@+", &mut players)] {
                list.extend(kinds.contains(symbol).then_some(square));
            }
            if symbol != '#' {
                open.toggle(square);
            }
        }
    }
    let fail = |cause: String| Err(rows[0].error(cause));
    let [player] = players[..] else {
        return fail(format!("the level has {} players, not 1", players.len()));
    };
    if boxes.len() != goals.len() || boxes.len() > Level::MAX_BOXES {
        let (boxes, goals, most) = (boxes.len(), goals.len(), Level::MAX_BOXES);
        return fail(format!(
            "the level has {boxes} boxes and {goals} goals; they must be as many, and at most {most}"
        ));
    }
    let floor = open.region(&[], player);
    let is_at_edge = |(x, y)| x == 0 || y == 0 || x + 1 == Level::MAX_SIDE || y + 1 == rows.len();
    if floor.squares().any(|square| is_at_edge(square.coordinates())) {
        return fail("the level is not closed: the player can walk out of it".to_owned());
    }
    Ok(Level::new(floor, goals, boxes, player))
}
