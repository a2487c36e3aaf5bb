//! Maps that are drawn in text, with no header.

use search_io::{FileError, Line, Text, quoted};

use crate::{Map, Terrain};

fn terrain_of(mark: char) -> Option<Terrain> {
    match mark {
        '#' | 'X' | 'x' | '1' | '█' => Some(Terrain::Wall),
        ' ' | '0' | '_' | '·' | '\u{A0}' => Some(Terrain::Ground),
        _ => Terrain::from_letter(mark).ok(),
    }
}

/// Whether it has more letters that are no terrain than a slip of the finger would make.
fn has_words(line: &str) -> bool {
    line.chars().filter(|&mark| mark.is_alphabetic() && terrain_of(mark).is_none()).nth(1).is_some()
}

/// A row of a picture may start with `#` too, but has no words.
fn is_remark(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with("//")
        || line.starts_with("```")
        || (line.starts_with('#') && !line[1..].contains('#') && has_words(line))
}

impl Map {
    /// Parses a map that is only its rows. `#`, `X`, `1` and `█` are walls; `.`, `0` and `_` are ground;
    /// and the [`Terrain`] letters mean what they do in a `.map` file.
    ///
    /// In a picture with no other mark for ground, a space is ground, and short rows end in it.
    /// In any other, spaces, tabs, commas and semicolons only stand between the cells.
    ///
    /// ```
    /// use search_grid::{Map, Text};
    ///
    /// let drawn = Map::parse_picture(&Text::new("room.txt", "###\n# \n###"))?;
    /// assert_eq!(drawn, Map::parse_picture(&Text::new("room.csv", "1,1,1\n1,0,0\n1,1,1"))?);
    /// # Ok::<(), search_grid::FileError>(())
    /// ```
    pub fn parse_picture(text: &Text) -> Result<Self, FileError> {
        let is_title = |line: &Line<'_>| {
            line.is_heading() && has_words(line.text()) && !line.text().contains('#')
        };
        let drawn = || {
            text.lines_with_comments().filter(|line| !is_remark(line.text())).skip_while(is_title)
        };
        let (Some(first), Some(last)) = (drawn().next(), drawn().last()) else {
            return Err(text.error("there is no map in the file"));
        };
        let has_separators =
            drawn().any(|line| line.text().contains(['.', '0', '1', '_', '·', ',', ';']));
        let marks = |row: &str| -> Vec<char> {
            let is_separator =
                |mark: char| has_separators && (mark.is_whitespace() || ",;\"[]".contains(mark));
            row.trim_end()
                .chars()
                .filter(|&mark| !is_separator(mark))
                .take(Self::MAX_SIDE as usize + 1)
                .collect()
        };
        let lines =
            (1..).zip(text.contents().split('\n')).take(last.number()).skip(first.number() - 1);
        let rows =
            lines.filter(|(_, row)| !is_remark(row)).map(|(number, row)| (number, marks(row)));
        let rows = rows.filter(|(_, marks)| !has_separators || !marks.is_empty());

        let mut widths = rows.clone().map(|(_, marks)| marks.len());
        let width = if has_separators { widths.next() } else { widths.max() }.unwrap_or(0);
        let height = rows.clone().count();
        Self::check_size(width as u64, height as u64).map_err(|error| text.error(error))?;
        let mut terrain = Vec::new();
        for (number, marks) in rows {
            let fail = |cause: String| text.error(cause).at_line(number);
            for (x, &mark) in marks.iter().enumerate() {
                let unknown = || {
                    fail(format!(
                        "at x = {x}, {} is neither a wall (#) nor ground (.)",
                        quoted(&mark.to_string())
                    ))
                };
                terrain.push(terrain_of(mark).ok_or_else(unknown)?);
            }
            if has_separators && marks.len() != width {
                return Err(fail(format!(
                    "row has {} cells, but the first has {width}",
                    marks.len()
                )));
            }
            terrain.resize(terrain.len() + width - marks.len(), Terrain::Ground);
        }
        Ok(Self { width: width as u32, height: height as u32, terrain })
    }
}
