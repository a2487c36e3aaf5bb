//! Tables of results, for a terminal or a page.

use std::fmt;

use search_io::markup_text;

/// Rows of text under headings. It prints with its columns lined up.
#[derive(Clone, Debug)]
pub struct Table {
    headings: Vec<String>,
    /// How many columns, from the left, are labels and not figures.
    labels: usize,
    rows: Vec<Row>,
}

#[derive(Clone, Debug, Default)]
struct Row {
    cells: Vec<String>,
    starts_group: bool,
    is_stressed: bool,
}

impl Table {
    /// A table whose `labels` columns are set left, and whose `figures` columns follow, set right.
    pub fn new(labels: &[&str], figures: &[impl AsRef<str>]) -> Self {
        let headings = labels.iter().copied().chain(figures.iter().map(AsRef::as_ref));
        Self {
            headings: headings.map(str::to_owned).collect(),
            labels: labels.len(),
            rows: Vec::new(),
        }
    }

    /// Adds a row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) -> &mut Self {
        self.rows.push(Row { cells: cells.into_iter().collect(), ..Row::default() });
        self
    }

    /// On a page, draws a line above the last row if `starts_group`, and makes it bold if `is_stressed`.
    pub(crate) fn mark(&mut self, starts_group: bool, is_stressed: bool) {
        if let Some(row) = self.rows.last_mut() {
            (row.starts_group, row.is_stressed) = (starts_group, is_stressed);
        }
    }

    pub(crate) fn to_html(&self) -> String {
        let line = |tag: &str, cells: &[String]| -> String {
            let cell = |(at, text): (usize, &String)| {
                let class = if at < self.labels { " class=label" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", markup_text(text))
            };
            cells.iter().enumerate().map(cell).collect()
        };
        let mut html =
            format!("<div class=scroll><table>\n<tr>{}</tr>\n", line("th", &self.headings));
        for Row { cells, starts_group, is_stressed } in &self.rows {
            let group = if *starts_group { "group" } else { "" };
            let stress = if *is_stressed { " stressed" } else { "" };
            html += &format!("<tr class=\"{group}{stress}\">{}</tr>\n", line("td", cells));
        }
        html + "</table></div>\n"
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines =
            || std::iter::once(&self.headings).chain(self.rows.iter().map(|row| &row.cells));
        let width = |at| {
            lines().filter_map(|cells| cells.get(at)).map(|c: &String| c.chars().count()).max()
        };
        let widths: Vec<usize> =
            (0..self.headings.len()).map(|at| width(at).unwrap_or(0)).collect();
        for cells in lines() {
            let pad = |(at, (cell, &width)): (usize, (&String, &usize))| {
                if at < self.labels { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
            };
            let padded: Vec<String> = cells.iter().zip(&widths).enumerate().map(pad).collect();
            writeln!(f, "{}", padded.join("  ").trim_end())?;
        }
        Ok(())
    }
}

/// A number for people: whole with thousands marked from 100 up, and below that to three digits.
///
/// ```
/// use hsearch_experiments::figure;
///
/// assert_eq!([4774362.4, 31.25, 0.0682, f64::NAN].map(figure), ["4,774,362", "31.2", "0.0682", "-"]);
/// ```
pub fn figure(value: f64) -> String {
    if !value.is_finite() {
        return "-".to_owned();
    }
    if value != 0.0 && value.abs() < 99.95 {
        let decimals = (2.0 - value.abs().log10().floor()).min(9.0) as usize;
        return format!("{value:.decimals$}");
    }
    let mut digits = format!("{:.0}", value.abs());
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    if value < 0.0 { format!("-{digits}") } else { digits }
}

/// A confidence interval for people.
pub(crate) fn interval(low: Option<f64>, high: Option<f64>) -> String {
    low.zip(high)
        .map_or("-".to_owned(), |(low, high)| format!("{} to {}", figure(low), figure(high)))
}
