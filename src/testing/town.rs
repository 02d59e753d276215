//! A town drawn as text.

use super::World;
use super::draft::{Draft, DraftOperator, DraftRun, grid, rectangle};
use crate::model::*;

const WALK: Secs = 60;
const BIKE: Secs = 15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bikes {
    Allowed,
    Refused,
}

/// One day, a buffer of 60 s at every stop, 20 s for a pickup and 10 s for a drop-off.
#[derive(Debug, Clone, Default)]
pub struct Town {
    streets: Vec<&'static str>,
    operators: Vec<(DraftOperator, Vec<&'static str>)>,
    trips: Vec<(&'static str, Bikes, &'static str)>,
}

/// `"08:20"` or `"08:20:30"`.
pub fn clock(text: &str) -> Time {
    let parts = text.split(':').map(|part| part.parse::<Time>().expect("a time of day"));
    parts.zip([3600, 60, 1]).map(|(count, unit)| count * unit).sum()
}

impl Town {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a row of letters, which are vertices, and of what lies between them. Each sign is a
    /// minute's walk: `-` takes 15 s by bike, `>` likewise but to the right only, `~` two minutes,
    /// and `.` is closed to bikes. `=` is no street at all. A letter can recur in another row.
    pub fn streets(mut self, row: &'static str) -> Self {
        self.streets.push(row);
        self
    }

    pub fn docks<const N: usize>(mut self, operator: &str, letters: [&'static str; N]) -> Self {
        let (name, sharing) = (operator.into(), Sharing::Docked);
        let operator = DraftOperator { name, sharing, zones: Vec::new(), pickup: 20, dropoff: 10 };
        self.operators.push((operator, letters.to_vec()));
        self
    }

    /// Gives the operator named last an area, from one letter of the first row to another.
    pub fn area(mut self, sharing: Sharing, from: &str, to: &str) -> Self {
        let column = |letter| self.streets[0].find(letter).expect("a letter of the row") as f64;
        let (operator, _) = self.operators.last_mut().expect("an operator");
        operator.sharing = sharing;
        operator.zones.push(rectangle([column(from) - 0.1, -0.5], [column(to) + 0.1, 0.5], true));
        self
    }

    /// `calls` reads like `"A 08:20, B 08:25"`.
    pub fn trip(mut self, name: &'static str, bikes: Bikes, calls: &'static str) -> Self {
        self.trips.push((name, bikes, calls));
        self
    }

    pub fn build(&self) -> World {
        let mut draft =
            Draft { days: 1, max_journey: DAY, busy: 8 * 3600..9 * 3600, ..Draft::default() };
        for &(name, bikes, calls) in &self.trips {
            add_trip(&mut draft, name, bikes, calls);
        }
        draft.buffers = vec![60; draft.letters.len()];
        // The first row that has a letter decides where it lies.
        for (north, row) in self.streets.iter().enumerate().rev() {
            add_row(&mut draft, north, row);
        }
        for (operator, letters) in &self.operators {
            let (pickup, dropoff) = (operator.pickup, operator.dropoff);
            for letter in letters {
                let (vertex, operator) =
                    (vertex(&mut draft, letter), OperatorId::new(draft.operators.len()));
                draft.docks.push(Dock { vertex, operator, pickup, dropoff });
            }
            draft.operators.push(operator.clone());
        }
        draft.finish()
    }
}

fn vertex(draft: &mut Draft, text: &str) -> VertexId {
    let letter = text.chars().next().expect("a letter");
    if !draft.letters.contains(&letter) {
        draft.letters.push(letter);
        draft.coords.push(Coord::default());
    }
    VertexId::new(draft.letters.iter().take_while(|&&known| known != letter).count())
}

fn add_trip(draft: &mut Draft, name: &str, bikes: Bikes, calls: &str) {
    let call = |text: &str| {
        let (stop, time) = (StopId(vertex(draft, text).0), clock(&text[2..]));
        (Call { stop, board: 1, alight: 1 }, Stamp { arrival: time, departure: time })
    };
    let (calls, stamps) = calls.split(", ").map(call).unzip();
    draft.runs.push(DraftRun { name: name.into(), calls, bikes: bikes == Bikes::Allowed, stamps });
}

fn add_row(draft: &mut Draft, north: usize, row: &str) {
    let mut previous: Option<(usize, VertexId)> = None;
    for (column, letter) in row.match_indices(char::is_alphabetic) {
        let here = vertex(draft, letter);
        draft.coords[here.index()] = grid(column as f64, north as f64);
        let Some((start, from)) = previous.replace((column, here)) else { continue };
        let signs = &row[start + 1..column];
        let length = signs.len() as Secs;
        let bike = match &signs[..1] {
            "-" => [BIKE * length; 2],
            ">" => [BIKE * length, NEVER],
            "~" => [2 * WALK * length; 2],
            "." => [NEVER; 2],
            _ => continue,
        };
        draft.segments.push(Segment { ends: [from, here], walk: [WALK * length; 2], bike });
    }
}
