//! The one place where bytes become text, and text becomes rows, numbers and dates.

mod blocks;
mod encoding;
mod escape;
mod header;
mod rows;
mod table;
#[cfg(test)]
mod tests;
mod values;

pub use encoding::{decode, legacy_lines, warn_of_legacy};
pub use escape::{for_csv, for_html, for_terminal};
pub use header::key as column_key;
pub use rows::{Column, Oddity, Row};
pub use table::{Slab, Table, missing_column};
pub use values::{DateFault, MONTHS, WEEKDAYS, date, number, quantity, whole_number};
