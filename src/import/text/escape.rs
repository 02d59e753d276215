//! Text from the inputs stays text, wherever it is shown.

use std::borrow::Cow;

/// Controls move the cursor and set colours; the others reverse the text that follows them.
fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line that a terminal shows and does not obey.
pub fn for_terminal(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return text.into();
    }
    let shown = |c: char| match c {
        c if !is_active(c) => c,
        c if c.is_whitespace() => ' ',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(shown).collect()
}

/// A cell that no spreadsheet takes for a formula. Quoting it is left to the CSV writer.
pub fn for_csv(text: &str) -> Cow<'_, str> {
    let text = for_terminal(text);
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        return format!("'{text}").into();
    }
    text
}

/// The content of an element, or of a quoted attribute.
pub fn for_html(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    let escaped = |text: String, (c, entity)| text.replace::<char>(c, entity);
    entities.into_iter().fold(for_terminal(text).into_owned(), escaped)
}
