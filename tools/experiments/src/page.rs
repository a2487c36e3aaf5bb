//! A report: one HTML page that needs no other file and runs no script.

use anyhow::Result;
use search_io::markup_text;

use crate::Table;
use crate::plot::Plot;

/// A page under construction. All text that it is given is escaped.
pub(crate) struct Page {
    html: String,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        let (title, style) = (markup_text(title), include_str!("page.css"));
        let html = format!(
            "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
             <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n"
        );
        Self { html }
    }

    pub(crate) fn section(&mut self, heading: &str) -> &mut Self {
        self.element("h2", heading)
    }

    pub(crate) fn subsection(&mut self, heading: &str) -> &mut Self {
        self.element("h3", heading)
    }

    pub(crate) fn text(&mut self, paragraph: &str) -> &mut Self {
        self.element("p", paragraph)
    }

    /// A paragraph that must not be missed.
    pub(crate) fn notice(&mut self, paragraph: &str) -> &mut Self {
        self.element("aside", paragraph)
    }

    pub(crate) fn table(&mut self, table: &Table) -> &mut Self {
        self.html += &table.to_html();
        self
    }

    pub(crate) fn plots(&mut self, plots: impl IntoIterator<Item = Plot>) -> Result<&mut Self> {
        self.html += "<div class=plots>\n";
        for plot in plots {
            let (title, svg) = (markup_text(&plot.title), plot.to_svg()?);
            self.html += &format!(
                "<figure><figcaption>{title}</figcaption>\n{svg}{}</figure>\n",
                plot.legend()
            );
        }
        self.html += "</div>\n";
        Ok(self)
    }

    pub(crate) fn finish(self) -> String {
        self.html + "</html>\n"
    }

    fn element(&mut self, tag: &str, text: &str) -> &mut Self {
        self.html += &format!("<{tag}>{}</{tag}>\n", markup_text(text));
        self
    }
}
