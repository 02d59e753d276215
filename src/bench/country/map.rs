//! The country's map: a copy of the town's for each tile, and roads across each border.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::grid::{Grid, GridTile};
use super::pbf::{OwnedTags, PbfWriter};
use super::town::BaseTown;
use crate::error::{Error, Result};
use crate::import::osm::{Element, ElementKind, MapFile};
use crate::model::{BoundingBox, Coord};
use crate::progress::Progress;

const ROADS_ACROSS_A_BORDER: usize = 8;

/// The town's elements. Each is known by its place in its list.
pub struct BaseMap {
    nodes: Vec<BaseElement>,
    ways: Vec<BaseElement>,
    relations: Vec<BaseElement>,
}

struct BaseElement {
    tags: OwnedTags,
    at: Option<Coord>,
    /// A member that the file lacks has the place after the last, so the copies lack it too.
    members: Vec<i64>,
}

impl BaseMap {
    pub fn read(path: &Path, progress: &dyn Progress) -> Result<Self> {
        let read = || {
            let file = &mut MapFile::open(path, progress)?;
            let nodes = elements(file, ElementKind::Node)?;
            let mut ways = elements(file, ElementKind::Way)?;
            let mut relations = elements(file, ElementKind::Relation)?;
            renumber(&mut ways, &nodes);
            renumber(&mut relations, &ways);
            let [nodes, ways, relations] =
                [nodes, ways, relations].map(|by_id| by_id.into_values().collect());
            Ok(Self { nodes, ways, relations })
        };
        read().map_err(|error: Error| error.within(path.display()))
    }

    /// Writes a PBF file that is sorted by kind and id.
    pub fn write_tiled(
        &self,
        town: &BaseTown,
        grid: &Grid,
        out: impl Write,
        progress: &dyn Progress,
    ) -> io::Result<()> {
        let id = |list: &[BaseElement], tile: usize, place: i64| {
            (tile * (list.len() + 1)) as i64 + place + 1
        };
        let (mut pbf, tiles) = (PbfWriter::new(out)?, grid.tiles());
        progress.begin("writing the map", 2 * tiles.len() as u64);
        for (number, &tile) in tiles.iter().enumerate() {
            for (place, node) in (0..).zip(&self.nodes) {
                let Some(at) = node.at.filter(|&at| town.extent.contains(at)) else { continue };
                pbf.node(id(&self.nodes, number, place), grid.moved(at, tile), &node.tags)?;
            }
            progress.advance(1);
        }
        for number in 0..tiles.len() {
            for (place, way) in (0..).zip(&self.ways) {
                let nodes = way.members.iter().map(|&node| id(&self.nodes, number, node));
                pbf.way(id(&self.ways, number, place), nodes, &way.tags)?;
            }
            progress.advance(1);
        }
        let tags = vec![("highway".into(), "secondary".into())];
        for (place, ends) in (0..).zip(self.roads(town, grid)) {
            let nodes = ends.into_iter().map(|(tile, node)| id(&self.nodes, tile, node));
            pbf.way(id(&self.ways, tiles.len(), place), nodes, &tags)?;
        }
        for number in 0..tiles.len() {
            for (place, relation) in (0..).zip(&self.relations) {
                let ways = relation.members.iter().map(|&way| id(&self.ways, number, way));
                pbf.relation(id(&self.relations, number, place), ways, &relation.tags)?;
            }
        }
        pbf.flush()
    }

    /// Each road's two ends, as the number of a tile and the place of a node.
    fn roads(&self, town: &BaseTown, grid: &Grid) -> BTreeSet<[(usize, i64); 2]> {
        let streets = self.ways.iter().filter(|way| way.tags.iter().any(|tag| tag.0 == "highway"));
        let placed = |&node: &i64| self.nodes.get(node as usize)?.at.map(|at| (key(at), node));
        let nodes: FxHashMap<_, _> =
            streets.flat_map(|way| &way.members).filter_map(placed).collect();
        let nearest = |spot: Coord| {
            let known = town.junctions.iter().filter_map(|&at| Some((at, *nodes.get(&key(at))?)));
            known.min_by_key(|(at, _)| at.metres_to(spot) as u64).map(|(_, node)| node)
        };
        let BoundingBox { min, max } = town.extent;
        let mut roads = BTreeSet::new();
        for road in 0..ROADS_ACROSS_A_BORDER {
            let Coord { lat, lon } =
                min.towards(max, (road as f64 + 0.5) / ROADS_ACROSS_A_BORDER as f64);
            let eastwards = [max.lon, min.lon].map(|lon| Coord { lat, lon });
            let northwards = [max.lat, min.lat].map(|lat| Coord { lat, lon });
            for (spots, east, north) in [(eastwards, 1, 0), (northwards, 0, 1)] {
                let [Some(exit), Some(entry)] = spots.map(nearest) else { continue };
                for (number, GridTile { column, row }) in grid.tiles().into_iter().enumerate() {
                    let next = grid.number(GridTile { column: column + east, row: row + north });
                    roads.extend(next.map(|next| [(number, exit), (next, entry)]));
                }
            }
        }
        roads
    }
}

fn key(at: Coord) -> [i32; 2] {
    [at.lat, at.lon]
}

/// By id. Of several with one id the last counts, as in a build.
fn elements(file: &mut MapFile, kind: ElementKind) -> Result<BTreeMap<i64, BaseElement>> {
    let keep = |kept: &mut Vec<_>, Element { id, tags, at, members }: Element| {
        // Copies of the town's docks would make one more nationwide operator, with far too many.
        let tags = tags.0.iter().filter(|&&tag| tag != ("amenity", "bicycle_rental"));
        let tags = tags.map(|&(key, value)| (key.into(), value.into())).collect();
        kept.push((id, BaseElement { tags, at, members: members.into() }));
    };
    loop {
        let mut all = BTreeMap::new();
        file.scan(kind, keep, |kept| all.extend(kept))?;
        if !file.must_be_scanned_again() {
            return Ok(all);
        }
    }
}

fn renumber(owners: &mut BTreeMap<i64, BaseElement>, members: &BTreeMap<i64, BaseElement>) {
    let ids: Vec<i64> = members.keys().copied().collect();
    for member in owners.values_mut().flat_map(|owner| &mut owner.members) {
        *member = ids.binary_search(member).unwrap_or(ids.len()) as i64;
    }
}
