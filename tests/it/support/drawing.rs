//! Streets drawn as text. A cell is 100 m wide and high; the top left one is at 50° N, 8° E.
//!
//! Letters and digits are places, and `+` is a junction without a name. Two of these are joined by
//! a street when only `-` or only `|` lies between them; `>` or `<` among the dashes makes it
//! one-way. Any other character, such as `=` for rails, is no street.

use std::collections::BTreeMap;

const DEGREES_PER_CELL: f64 = 100.0 / 111_195.08;

/// A row and a column.
type Cell = (usize, usize);

#[derive(Default, Clone)]
pub struct Drawing {
    cells: BTreeMap<Cell, char>,
}

impl Drawing {
    pub fn new(text: &str) -> Self {
        let mut cells = BTreeMap::new();
        for (row, line) in text.lines().enumerate() {
            cells.extend(line.chars().enumerate().map(|(column, mark)| ((row, column), mark)));
        }
        Self { cells }
    }

    /// The latitude and longitude of a place.
    #[track_caller]
    pub fn position(&self, place: &str) -> (f64, f64) {
        let found = self.cells.iter().find(|(_, mark)| mark.to_string() == place);
        position(*found.unwrap_or_else(|| panic!("the drawing has no place {place}")).0)
    }

    /// The `node` and `way` elements.
    pub fn to_osm(&self) -> (String, String) {
        let (mut nodes, mut ways) = (String::new(), String::new());
        for &cell in self.cells.keys().filter(|&&cell| self.is_node(cell)) {
            let (id, (lat, lon)) = (node_id(cell), position(cell));
            nodes += &format!("<node id='{id}' lat='{lat:.7}' lon='{lon:.7}'/>\n");
            for (step, marks) in [((0, 1), "-<>"), ((1, 0), "|")] {
                let Some((end, oneway)) = self.street(cell, step, marks) else { continue };
                let (way, end) = (2 * id + step.0, node_id(end));
                ways += &format!(
                    "<way id='{way}'><nd ref='{id}'/><nd ref='{end}'/>\
                     <tag k='highway' v='residential'/><tag k='oneway' v='{oneway}'/></way>\n"
                );
            }
        }
        (nodes, ways)
    }

    fn is_node(&self, cell: Cell) -> bool {
        self.cells.get(&cell).is_some_and(|&mark| mark.is_alphanumeric() || mark == '+')
    }

    /// Where the street from `start` ends, and its `oneway` tag.
    fn street(&self, start: Cell, step: Cell, marks: &str) -> Option<(Cell, &'static str)> {
        let (mut at, mut oneway) = (start, "no");
        loop {
            at = (at.0 + step.0, at.1 + step.1);
            match *self.cells.get(&at)? {
                _ if self.is_node(at) => return Some((at, oneway)),
                mark if !marks.contains(mark) => return None,
                '>' => oneway = "yes",
                '<' => oneway = "-1",
                _ => {}
            }
        }
    }
}

fn node_id((row, column): Cell) -> usize {
    1 + row * 1000 + column
}

fn position((row, column): Cell) -> (f64, f64) {
    let east = column as f64 * DEGREES_PER_CELL / 50f64.to_radians().cos();
    (50.0 - row as f64 * DEGREES_PER_CELL, 8.0 + east)
}
