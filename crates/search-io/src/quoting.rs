//! Showing a user's text without letting it act.

/// A user's name for something, fit for a CSV cell: on one line, and no formula to a spreadsheet.
pub fn cell_text(name: &str) -> String {
    let quote = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    quote.to_owned() + &name.replace(char::is_control, "\u{FFFD}")
}

/// A piece of someone's input, fit for a message: in backticks, short, with no control characters.
pub fn quoted(input: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from("`");
    for character in input.chars().take(SHOWN) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown + if input.chars().nth(SHOWN).is_some() { "...`" } else { "`" }
}

/// Text as HTML or SVG, safe in an element or a quoted attribute.
pub fn markup_text(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    let is_forbidden =
        |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = text.replace(is_forbidden, "\u{FFFD}");
    entities.iter().fold(text, |text, (character, entity)| text.replace(*character, entity))
}
