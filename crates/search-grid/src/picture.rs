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

/// What stands between a row's separators.
fn fields(row: &str) -> impl Iterator<Item = &str> + Clone {
    row.split(|mark: char| mark.is_whitespace() || ",;\"[]".contains(mark))
        .filter(|field| !field.is_empty())
}

/// A cell that stands apart: one mark, or 0 or 1 as a numerical library saves it.
fn terrain_of_field(field: &str) -> Option<Terrain> {
    let mut marks = field.chars();
    match (marks.next(), marks.next(), field.parse()) {
        (Some(mark), None, _) => terrain_of(mark),
        (_, _, Ok(0.0f32)) => Some(Terrain::Ground),
        (_, _, Ok(1.0)) => Some(Terrain::Wall),
        _ => None,
    }
}

/// Whether a line is words, and not a row with a mistake in it.
fn is_prose(line: &str) -> bool {
    let strange =
        line.chars().filter(|&mark| mark.is_alphabetic() && terrain_of(mark).is_none()).count();
    let drawn = line.chars().filter(|&mark| ".#@█".contains(mark)).count();
    let cells =
        fields(line).filter(|field| *field != "#" && terrain_of_field(field).is_some()).count();
    strange > drawn.max(1) && 2 * cells <= fields(line).count()
}

/// A row of a picture may start with `#` too.
fn is_remark(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with("//") || line.starts_with("```") || (line.starts_with('#') && is_prose(line))
}

/// A row's cells, each as its terrain or as the text that is none.
fn cells(row: &str, has_separators: bool) -> Vec<Result<Terrain, &str>> {
    let most = Map::MAX_SIDE as usize + 1;
    let run = match fields(row).nth(1) {
        _ if !has_separators => row.trim_end(),
        None => fields(row).next().unwrap_or_default(),
        Some(_) => {
            return fields(row)
                .take(most)
                .map(|field| terrain_of_field(field).ok_or(field))
                .collect();
        }
    };
    run.split_inclusive(|_| true)
        .take(most)
        .map(|mark| terrain_of_field(mark).ok_or(mark))
        .collect()
}

impl Map {
    /// Parses a map that is only its rows. `#`, `X`, `1` and `█` are walls; `.`, `0` and `_` are ground;
    /// and the [`Terrain`] letters mean what they do in a `.map` file.
    ///
    /// In a picture with no other mark for ground, a space is ground, and short rows end in it.
    /// In any other, spaces, tabs, commas and semicolons stand between the cells, or else nothing does.
    ///
    /// ```
    /// use search_grid::{Map, Text};
    ///
    /// let drawn = Map::parse_picture(&Text::new("room.txt", "###\n# \n###"))?;
    /// assert_eq!(drawn, Map::parse_picture(&Text::new("room.csv", "1,1,1\n1,0,0\n1,1,1"))?);
    /// # Ok::<(), search_grid::FileError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the text is malformed or over the size limits. The error names the line.
    pub fn parse_picture(text: &Text) -> Result<Self, FileError> {
        let is_title = |line: &Line<'_>| is_prose(line.text());
        let drawn = || {
            text.lines_with_comments().filter(|line| !is_remark(line.text())).skip_while(is_title)
        };
        let (Some(first), Some(last)) = (drawn().next(), drawn().last()) else {
            return Err(text.error("there is no map in the file"));
        };
        let has_separators =
            drawn().any(|line| line.text().contains(['.', '0', '1', '_', '·', ',', ';']));
        let lines =
            (1..).zip(text.contents().split('\n')).take(last.number()).skip(first.number() - 1);
        let rows = lines
            .filter(|(_, row)| !is_remark(row))
            .map(|(number, row)| (number, cells(row, has_separators)));
        let rows = rows.filter(|(_, marks)| !has_separators || !marks.is_empty());

        let mut widths = rows.clone().map(|(_, marks)| marks.len());
        let width = if has_separators { widths.next() } else { widths.max() }.unwrap_or(0);
        let height = rows.clone().count();
        Self::check_size(width as u64, height as u64).map_err(|error| text.error_from(error))?;
        let mut terrain = Vec::new();
        for (number, marks) in rows {
            let fail = |cause: String| text.error(cause).at_line(number);
            for (x, mark) in marks.iter().enumerate() {
                let unknown = |mark| {
                    fail(format!(
                        "at x = {x}, {} is neither a wall (#) nor ground (.)",
                        quoted(mark)
                    ))
                };
                terrain.push(mark.map_err(unknown)?);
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
