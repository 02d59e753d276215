//! The country's feed: the town's rows once for each tile, and then those of the trains.

use std::io::{self, Seek, Write};
use std::path::Path;

use fastrand::Rng;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::grid::{Grid, GridTile};
use super::trains::{DWELL, Trains};
use crate::import::gtfs::{RawFeed, clock};
use crate::import::text::{WEEKDAYS, column_key, number};
use crate::model::Secs;
use crate::progress::Progress;

/// All tiles share them.
const SHARED_TABLES: [&str; 3] = ["agency.txt", "calendar.txt", "calendar_dates.txt"];
const TILED_TABLES: [&str; 7] = [
    "stops.txt",
    "routes.txt",
    "trips.txt",
    "stop_times.txt",
    "frequencies.txt",
    "transfers.txt",
    "pathways.txt",
];
/// The ends of the names of those columns that hold an id of a tiled thing.
const ID_COLUMNS: [&str; 6] =
    ["stop_id", "parent_station", "route_id", "trip_id", "block_id", "pathway_id"];
const TIME_COLUMNS: [&str; 4] = ["arrival_time", "departure_time", "start_time", "end_time"];
const TRAIN_SERVICE: &str = "trains-between-tiles";
/// Each tile's timetable is late by fewer minutes than this, so that the tiles differ.
const DELAY_MINUTES: Secs = 20;

/// Cells, each with the name of its column.
type NamedCells = Vec<(&'static str, String)>;

pub fn write_tiled(
    path: &Path,
    grid: &Grid,
    trains: &Trains,
    rng: &mut Rng,
    out: impl Write + Seek,
    progress: &dyn Progress,
) -> io::Result<()> {
    let mut town = RawFeed::open(path).map_err(io::Error::other)?;
    let agency = first_agency(&mut town)?;
    let delayed = |tile| Some((tile, 60 * rng.i32(0..DELAY_MINUTES)));
    let tiles: Vec<_> = grid.tiles().into_iter().map(delayed).collect();
    let shared = SHARED_TABLES.map(|file| (file, &[None][..]));
    let mut zip = ZipWriter::new(out);
    let options = SimpleFileOptions::default().compression_level(Some(1)).large_file(true);
    progress.begin("writing the feed", (shared.len() + TILED_TABLES.len() * tiles.len()) as u64);
    for (file, copies) in shared.into_iter().chain(TILED_TABLES.map(|file| (file, &tiles[..]))) {
        let added = train_rows(file, trains, &agency);
        let mut header = header(&mut town, file)?;
        let own_columns = header.len();
        for &(name, _) in added.iter().take(1).flatten() {
            match position(&header, name) {
                Some(own) => header[own] = name.into(),
                None => header.push(name.into()),
            }
        }
        if header.is_empty() {
            progress.advance(copies.len() as u64);
            continue;
        }
        zip.start_file(file, options)?;
        let mut table = csv::Writer::from_writer(&mut zip);
        table.write_record(&header)?;
        let variations: Vec<_> = header.iter().map(|name| Variation::of(name)).collect();
        for &copy in copies {
            each_row(&mut town, file, |cells| {
                let cells = cells.take(own_columns).chain(std::iter::repeat(""));
                for (variation, cell) in variations.iter().zip(cells) {
                    let moved = variation.and_then(|it| it.apply(cell, grid, copy?));
                    table.write_field(moved.as_deref().unwrap_or(cell))?;
                }
                Ok(table.write_record(None::<&str>)?)
            })?;
            progress.advance(1);
        }
        for row in &added {
            let cell = |name| row.iter().find(|it| it.0 == name).map_or("", |it| it.1.as_str());
            table.write_record(header.iter().map(|name| cell(name.as_str())))?;
        }
        table.flush()?;
    }
    zip.finish()?;
    Ok(())
}

/// How the cells of a column differ from tile to tile.
#[derive(Clone, Copy)]
enum Variation {
    Id,
    Time,
    /// Latitude is axis 0, and longitude axis 1.
    Degrees(usize),
}

impl Variation {
    fn of(column: &str) -> Option<Self> {
        let is_among =
            |ends: &[&str]| ends.iter().any(|end| column_key(column).ends_with(&column_key(end)));
        let id = is_among(&ID_COLUMNS).then_some(Self::Id);
        let axis = ["stop_lat", "stop_lon"].iter().position(|name| is_among(&[name]));
        id.or(is_among(&TIME_COLUMNS).then_some(Self::Time)).or(axis.map(Self::Degrees))
    }

    /// `None` for a cell that stays, as blank and faulty ones do.
    fn apply(self, cell: &str, grid: &Grid, (tile, delay): (GridTile, Secs)) -> Option<String> {
        match self {
            Self::Id => (!cell.is_empty()).then(|| tile.id(cell)),
            Self::Time => Some(clock::text(clock::parse(cell)? + delay)),
            Self::Degrees(axis) => Some(format!("{:.7}", number(cell)? + grid.shift(tile)[axis])),
        }
    }
}

fn train_rows(file: &str, trains: &Trains, agency: &str) -> Vec<NamedCells> {
    let trips = trains.lines.iter().flat_map(|line| {
        let named = move |(trip, calls)| (format!("{}-{trip}", line.name), line, calls);
        line.trips.iter().enumerate().map(named)
    });
    let service = || ("service_id", String::from(TRAIN_SERVICE));
    match file {
        "calendar.txt" => {
            let [first, last] = trains.dates.map(|date| date.to_string().replace('-', ""));
            let cells = [service(), ("start_date", first), ("end_date", last)];
            vec![cells.into_iter().chain(WEEKDAYS.map(|day| (day, "1".into()))).collect()]
        }
        "routes.txt" => Vec::from_iter(trains.lines.iter().map(|line| {
            let names = ["route_id", "route_short_name"].map(|column| (column, line.name.clone()));
            [names, [("agency_id", agency.into()), ("route_type", "2".into())]].concat()
        })),
        "trips.txt" => Vec::from_iter(trips.map(|(id, line, _)| {
            let bikes = ("bikes_allowed", if line.carries_bikes { "1" } else { "2" }.into());
            vec![("trip_id", id), ("route_id", line.name.clone()), service(), bikes]
        })),
        "stop_times.txt" => Vec::from_iter(trips.flat_map(|(id, _, calls)| {
            (1u32..).zip(calls).map(move |(sequence, (stop, arrival)): (_, &(String, Secs))| {
                vec![
                    ("trip_id", id.clone()),
                    ("stop_sequence", sequence.to_string()),
                    ("stop_id", stop.clone()),
                    ("arrival_time", clock::text(*arrival)),
                    ("departure_time", clock::text(arrival + DWELL)),
                ]
            })
        })),
        _ => Vec::new(),
    }
}

/// Empty for a table that the town lacks.
fn header(town: &mut RawFeed, file: &'static str) -> io::Result<Vec<String>> {
    let table = town.table(file).map_err(io::Error::other)?;
    Ok(table.map_or(Vec::new(), |table| table.header().into()))
}

fn position(header: &[String], column: &str) -> Option<usize> {
    header.iter().position(|name| column_key(name) == column_key(column))
}

fn each_row(
    town: &mut RawFeed,
    file: &'static str,
    mut visit: impl FnMut(&mut dyn Iterator<Item = &str>) -> io::Result<()>,
) -> io::Result<()> {
    let Some(mut table) = town.table(file).map_err(io::Error::other)? else { return Ok(()) };
    while let Some(row) = table.next_row().map_err(io::Error::other)? {
        visit(&mut row.cells())?;
    }
    Ok(())
}

/// Its id, which a feed with one agency may leave blank.
fn first_agency(town: &mut RawFeed) -> io::Result<String> {
    let column = position(&header(town, "agency.txt")?, "agency_id");
    let mut first = None;
    each_row(town, "agency.txt", |cells| {
        first.get_or_insert_with(|| column.and_then(|at| cells.nth(at)).map(String::from));
        Ok(())
    })?;
    Ok(first.flatten().unwrap_or_default())
}
