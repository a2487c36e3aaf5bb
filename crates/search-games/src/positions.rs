//! Files with a position on each line.

use search_io::{FileError, Line, Text};

use crate::Notation;

/// The longest file of positions that should be read: 16 MiB.
pub const MAX_POSITIONS_BYTES: u64 = 16 << 20;

/// Each line's position, or what is wrong with it. Titles and headings above the first are skipped,
/// as is a comment after ` #`.
///
/// ```
/// use search_games::games::ConnectFour;
/// use search_io::Text;
///
/// let text = Text::new("tests.txt", "moves,score\n4455,18\n4444444,0\n");
/// let positions: Vec<_> = search_games::read_positions(&ConnectFour, &text).collect();
/// assert!(positions[0].is_ok());
/// assert_eq!(positions[1].as_ref().unwrap_err().to_string(), "tests.txt:3: move 7: column 4 is full");
/// ```
pub fn read_positions<G: Notation>(
    game: &G,
    text: &Text,
) -> impl Iterator<Item = Result<G::State, FileError>> {
    let read = |line: Line<'_>| {
        let position = line.text().split(" #").next().unwrap_or_default();
        game.read_line(position).map_err(|error| line.error(error))
    };
    text.lines().skip_while(move |&line| line.is_heading() && read(line).is_err()).map(read)
}
