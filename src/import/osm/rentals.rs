//! The map's `amenity=bicycle_rental` elements, kept raw so that no later stage reads the map.

use super::Notes;
use super::collect::{MISSING, Map};
use super::elements::Tags;
use crate::import::findings::Action;
use crate::model::{BoundingBox, Coord, IdVec, Texts};

#[rustfmt::skip]
const KEPT_KEYS: &[&str] = &[
    "name", "ref", "network", "brand", "operator", "network:wikidata", "brand:wikidata",
    "operator:wikidata", "bicycle_rental", "shop", "access", "disused",
];

ids! {
    RentalId,
}

stored! {
    pub struct Rentals {
        /// The name of the map's file.
        pub file: String,
        /// The box around the map, by which docks from other sources are judged.
        pub extent: BoundingBox,
        pub coords: IdVec<RentalId, Coord>,
        /// As in `node/123`.
        pub elements: Texts<RentalId>,
        /// A `key=value` on each line.
        tags: Texts<RentalId>,
    }
}

impl Rentals {
    pub fn tag(&self, rental: RentalId, key: &str) -> Option<&str> {
        self.tags[rental].lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='))
    }
}

pub(super) fn kept_tags(tags: Tags) -> String {
    let line = |key| Some(format!("{key}={}\n", tags.get(key)?.replace(['\n', '\r'], " ").trim()));
    KEPT_KEYS.iter().copied().filter_map(line).collect()
}

/// An area stands at the middle of its bounding box.
pub(super) fn locate(map: &Map, notes: &mut Notes) -> Rentals {
    let extent = BoundingBox::around(map.coords.iter().copied().filter(|&at| at != MISSING));
    let mut rentals = Rentals { file: notes.file.into(), extent, ..Rentals::default() };
    for rental in &map.rentals {
        let ways = rental.ways.iter().filter_map(|&id| map.way(id));
        let outline = ways.flat_map(|way| map.nodes_of(way)).map(|&at| map.coords[at as usize]);
        let bounds = BoundingBox::around(outline.filter(|&at| at != MISSING).chain(rental.at));
        if bounds.is_empty() {
            notes.record(Action::Dropped, "the rental place has no position", rental.name);
            continue;
        }
        rentals.coords.push(bounds.middle());
        rentals.elements.push(&rental.name.to_string());
        rentals.tags.push(&rental.tags);
    }
    rentals
}
