//! Places from a table of text.

use std::io::Read;

use super::list::{COLUMNS, PlaceFields, Places};
use crate::error::Result;
use crate::import::limits::Limits;
use crate::import::text::Table;
use crate::query::batch::check_width;

pub fn read(input: impl Read + Send, name: &str) -> Result<Places> {
    let mut table = Table::open(input, name, &COLUMNS.concat(), &Limits::default())?;
    let places = read_rows(&mut table, name);
    // A garbled name can be why it fails, now or later.
    table.warn_of_encoding();
    places
}

fn read_rows(table: &mut Table, name: &str) -> Result<Places> {
    let [id, place, lat, lon] = COLUMNS;
    let needed = if table.column(place).is_present() { &[id][..] } else { &[id, lat, lon] };
    needed.iter().try_for_each(|spellings| table.require(spellings).map(drop))?;
    let columns = COLUMNS.map(|spellings| table.column(spellings));
    let mut places = Places::empty(name, "line");
    while let Some(row) = table.next_row()? {
        let cells = columns.map(|column| row.get(column).into());
        places.add(row.line, check_width(&row).map(|()| PlaceFields { cells, geometry: None }))?;
    }
    places.finished()
}
