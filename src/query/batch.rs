//! Many queries from a table, one JSON line each.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use schemars::JsonSchema;
use serde::Serialize;

use super::in_order::in_order;
use super::output::{append_json_line, delivered};
use super::planner::Answer;
use super::{Plan, Planner, Query, Region, Terms};
use crate::error::{Error, Result};
use crate::import::limits::Limits;
use crate::import::text::{Column, Row, Table};
use crate::route::Demand;

/// Rows go to a thread in groups, so that handing them over costs little beside the searches.
const GROUP: usize = 8;

/// One line of the output of `velohop-query batch`.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
enum BatchLine {
    Answered {
        id: String,
        #[serde(flatten)]
        plan: Box<Plan>,
        /// Microseconds for the search alone, without unpacking or printing.
        search_us: u64,
        effort: SearchEffort,
    },
    Failed {
        id: String,
        error: String,
    },
}

/// The work of a search.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Effort")]
struct SearchEffort {
    rounds: u32,
    /// Vertices settled.
    vertices: u64,
    /// Routes, or stretches of trips, scanned.
    routes: u64,
}

pub struct Batch {
    table: Table<'static>,
    id: Column,
    places: [Column; 2],
    /// `depart`, `depart_until` and `arrive`.
    times: [Column; 3],
    /// A failure to read, which waits until the rows before it are answered.
    fault: Option<Error>,
}

struct BatchRow {
    id: String,
    line: u64,
    query: Result<Query>,
}

/// A table in a file, or on standard input for `-`.
fn open_table(path: &Path, known: &[&str]) -> Result<Table<'static>> {
    let input: Box<dyn Read + Send> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(path).map_err(|cause| Error::io("read", path, cause))?),
    };
    Table::open(input, &path.display().to_string(), known, &Limits::default())
}

/// Refuses a row whose cells have slipped.
pub fn check_width(row: &Row) -> Result<()> {
    match row.is_long() {
        true => Err(Error::usage("the row has more cells than the header; put LAT,LON in quotes")),
        false => Ok(()),
    }
}

impl Batch {
    pub fn open(path: &Path) -> Result<Self> {
        let table = open_table(path, &["id", "from", "to", "depart", "depart_until", "arrive"])?;
        let (id, from, to) =
            (table.require(&["id"])?, table.require(&["from"])?, table.require(&["to"])?);
        table.require(&["depart", "arrive"])?;
        let times = ["depart", "depart_until", "arrive"].map(|name| table.column(&[name]));
        Ok(Self { table, id, places: [from, to], times, fault: None })
    }

    /// The kinds of request that its columns allow.
    pub fn demands(&self) -> Vec<Demand> {
        let [depart, _, arrive] = self.times.map(Column::is_present);
        let kinds = [(depart, false), (arrive, true)].into_iter().filter(|kind| kind.0);
        kinds.map(|(_, arrive_by)| Demand { arrive_by, ..Demand::default() }).collect()
    }

    /// Answers every row, and counts those that failed.
    pub fn run(
        mut self,
        region: &Region,
        terms: &Terms,
        threads: usize,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let groups = std::iter::from_fn(|| {
            let group: Vec<_> = std::iter::from_fn(|| self.next_row()).take(GROUP).collect();
            (!group.is_empty()).then_some(group)
        });
        let worker = || {
            let (mut planner, mut usual_bytes) = (region.planner(), 0);
            move |group: Vec<BatchRow>| {
                let (mut failed, mut text) = (0, Vec::with_capacity(usual_bytes));
                for line in group.into_iter().map(|row| row.answer(&mut planner, terms)) {
                    failed += usize::from(matches!(line, BatchLine::Failed { .. }));
                    append_json_line(&mut text, &line);
                }
                usual_bytes = text.len().next_power_of_two();
                (failed, text)
            }
        };
        let failures = in_order(threads, groups, worker, |done| {
            let mut failures = 0;
            for (failed, text) in done {
                failures += failed;
                if !delivered(out.write_all(&text))? {
                    break;
                }
            }
            Ok(failures)
        });
        self.table.warn_of_encoding();
        self.fault.map_or(failures, Err)
    }

    fn next_row(&mut self) -> Option<BatchRow> {
        if self.fault.is_some() {
            return None;
        }
        let row = self.table.next_row().map_err(|fault| self.fault = Some(fault)).ok()??;
        let [from, to] = self.places.map(|column| row.get(column));
        let time = |column| Some(row.get(column).to_owned()).filter(|time| !time.is_empty());
        let query = Query::written(from, to, self.times.map(time));
        Some(BatchRow {
            id: row.get(self.id).into(),
            line: row.line,
            query: check_width(&row).map(|()| query),
        })
    }
}

impl BatchRow {
    fn answer(self, planner: &mut Planner, terms: &Terms) -> BatchLine {
        let Self { id, line, query } = self;
        match query.and_then(|query| planner.answer(&query, terms)) {
            Ok(Answer { plan, search, effort }) => BatchLine::Answered {
                id,
                plan: Box::new(plan),
                search_us: (search.as_nanos() as u64 + 500) / 1000,
                effort: SearchEffort {
                    rounds: effort.rounds,
                    vertices: effort.vertices,
                    routes: effort.routes,
                },
            },
            Err(error) => BatchLine::Failed { id, error: format!("line {line}: {error}") },
        }
    }
}

#[cfg(test)]
#[test]
fn the_batch_line_schema_is_current() {
    crate::artifact::assert_schema_current::<BatchLine>("batch-line");
}
