//! A matrix as CSV.

use std::io::{self, Write};

use super::row::MatrixRows;
use super::search::MatrixSearch;
use crate::error::Result;
use crate::import::text::for_csv;

/// How much text is gathered for one write.
const BUFFER_BYTES: usize = 1 << 16;

/// The outer error is the search's.
pub fn write(
    search: &MatrixSearch,
    rows: MatrixRows,
    out: &mut dyn Write,
) -> Result<io::Result<()>> {
    let (names, [origins, destinations]) = (search.columns(), search.ids);
    let targets = Vec::from_iter(destinations.iter().map(|id| format!(",{}", cell(id))));
    let mut text = format!("from_id,to_id,{}\n", names.join(",")).into_bytes();
    let mut digits = itoa::Buffer::new();
    for row in rows {
        let row = row?;
        let from = cell(&origins[row.origin]);
        let mut columns = Vec::from_iter((0..names.len()).map(|index| row.column(index)));
        for to in &targets {
            text.extend_from_slice(from.as_bytes());
            text.extend_from_slice(to.as_bytes());
            for column in &mut columns {
                text.push(b',');
                if let Some(value) = column.next().flatten() {
                    text.extend_from_slice(digits.format(value).as_bytes());
                }
            }
            text.push(b'\n');
            if text.len() >= BUFFER_BYTES {
                if let Err(cause) = out.write_all(&text) {
                    return Ok(Err(cause));
                }
                text.clear();
            }
        }
    }
    Ok(out.write_all(&text))
}

fn cell(text: &str) -> String {
    let text = for_csv(text);
    if text.contains([',', '"']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}
