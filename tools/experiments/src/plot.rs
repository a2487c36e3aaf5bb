//! Line plots, as SVG.

use anyhow::Result;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::prelude::*;
use search_io::markup_text;

use crate::figure;

/// Okabe and Ito's colours, which people with colour blindness can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(153, 153, 153),
];

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    label: &'static str,
    is_logarithmic: bool,
}

impl Axis {
    pub(crate) fn linear(label: &'static str) -> Self {
        Self { label, is_logarithmic: false }
    }

    pub(crate) fn logarithmic(label: &'static str) -> Self {
        Self { label, is_logarithmic: true }
    }

    fn place(self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    fn tick(self, place: f64) -> String {
        let text = figure(if self.is_logarithmic { 10f64.powf(place) } else { place });
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text
        }
    }

    fn covering(self, places: impl Iterator<Item = f64> + Clone) -> Scale {
        let low = places.clone().reduce(f64::min).unwrap_or(0.0);
        let high = places.reduce(f64::max).unwrap_or(1.0);
        let margin = if high > low { (high - low) * 0.06 } else { 0.5 };
        Scale { axis: self, low: low - margin, high: high + margin }
    }
}

/// An axis with its extent, in places: values, or their logarithms.
struct Scale {
    axis: Axis,
    low: f64,
    high: f64,
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * (place - self.low) / (self.high - self.low)).round() as i32
    }

    fn key_points<H: KeyPointHint>(&self, hint: H) -> Vec<f64> {
        if !self.axis.is_logarithmic {
            return plotters::coord::types::RangedCoordf64::from(self.range()).key_points(hint);
        }
        let steps: &[f64] = if self.high - self.low > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let decades = self.low.floor() as i32..=self.high.ceil() as i32;
        let places =
            decades.flat_map(|decade| steps.iter().map(move |s| f64::from(decade) + s.log10()));
        places.filter(|place| self.range().contains(place)).collect()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.low..self.high
    }
}

pub(crate) struct Plot {
    pub(crate) title: String,
    x: Axis,
    y: Axis,
    /// Each line's name and its points, in places.
    lines: Vec<(String, Vec<(f64, f64)>)>,
}

impl Plot {
    pub(crate) fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self { title: title.to_owned(), x, y, lines: Vec::new() }
    }

    /// Adds a line. Points that the axes cannot show are left out.
    pub(crate) fn line(&mut self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let places = points.into_iter().map(|(x, y)| (self.x.place(x), self.y.place(y)));
        let shown = places.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        self.lines.push((name.to_owned(), shown));
    }

    /// The plot as one or more, in none of which two lines have the same colour.
    pub(crate) fn split(self) -> Vec<Self> {
        let part = |lines: &[_]| Self {
            title: self.title.clone(),
            x: self.x,
            y: self.y,
            lines: lines.to_vec(),
        };
        self.lines.chunks(COLOURS.len()).map(part).collect()
    }

    pub(crate) fn to_svg(&self) -> Result<String> {
        let points = self.lines.iter().flat_map(|(_, points)| points);
        let x = self.x.covering(points.clone().map(|point| point.0));
        let y = self.y.covering(points.map(|point| point.1));
        let mut svg = String::new();
        {
            let canvas = SVGBackend::with_string(&mut svg, (500, 330)).into_drawing_area();
            let mut chart = ChartBuilder::on(&canvas)
                .margin(8)
                .x_label_area_size(44)
                .y_label_area_size(100)
                .build_cartesian_2d(x, y)?;
            chart
                .configure_mesh()
                .max_light_lines(0)
                .bold_line_style(BLACK.mix(0.08))
                .label_style(("sans-serif", 15))
                .x_labels(8)
                .y_labels(8)
                .x_label_formatter(&|&place| self.x.tick(place))
                .y_label_formatter(&|&place| self.y.tick(place))
                .x_desc(self.x.label)
                .y_desc(self.y.label)
                .draw()?;
            for ((_, points), colour) in self.lines.iter().zip(COLOURS.iter().cycle()) {
                chart
                    .draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
                chart.draw_series(points.iter().map(|&at| Circle::new(at, 3, colour.filled())))?;
            }
            canvas.present()?;
        }
        // Inside HTML the namespace is implied, and without it the page names no address at all.
        Ok(svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1))
    }

    /// The lines' names, in HTML, where they can wrap and cover no data.
    pub(crate) fn legend(&self) -> String {
        let entry = |((name, _), RGBColor(r, g, b)): (&(String, _), &RGBColor)| {
            format!("<span><b style=\"color: rgb({r} {g} {b})\">●</b> {}</span>", markup_text(name))
        };
        let entries: String = self.lines.iter().zip(COLOURS.iter().cycle()).map(entry).collect();
        format!("<div class=legend>{entries}</div>")
    }
}
