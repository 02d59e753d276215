//! Each operator's spellings, docks and hull.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::map;
use super::numbers::grouped;
use crate::model::{
    Coord, Cores, DockId, Hulls, Lists, Network, OperatorId, Timetable, convex_outline,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Operator")]
pub struct ReportedOperator {
    pub name: String,
    /// What its local systems have in common.
    pub brand: String,
    /// How many docks have each spelling in the sources.
    pub spellings: BTreeMap<String, u64>,
    pub docks: Vec<ReportedDock>,
    /// Absent when the build ended before the hulls.
    pub hull: Option<ReportedHull>,
    /// SVG, which only the page holds.
    #[serde(skip)]
    pub map: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Dock")]
pub struct ReportedDock {
    name: String,
    lat: f64,
    lon: f64,
}

/// The part of the network in which the operator's bikes can be of use.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Hull")]
pub struct ReportedHull {
    /// Of the cycling core.
    vertices: u64,
    /// On which it can pay to take a bike.
    routes: u64,
    /// A convex ring around its vertices, as `[lon, lat]`.
    outline: Vec<[f64; 2]>,
}

impl ReportedOperator {
    pub fn size(&self) -> String {
        let docks = format!("{} docks", grouped(self.docks.len() as u64));
        let Some(ReportedHull { vertices, routes, .. }) = self.hull else { return docks };
        format!("{docks}; a hull of {} vertices and {} routes", grouped(vertices), grouped(routes))
    }

    /// Each with its number of docks, the commonest first.
    pub fn spelled(&self) -> Vec<String> {
        let mut spellings: Vec<_> = self.spellings.iter().collect();
        spellings.sort_by_key(|(_, docks)| std::cmp::Reverse(**docks));
        spellings.into_iter().map(|(spelling, docks)| format!("{spelling} ({docks})")).collect()
    }
}

/// The operators, the largest first.
pub fn describe(
    timetable: &Timetable,
    network: &Network,
    hulls: Option<(&Cores, &Hulls)>,
    mut spellings: BTreeMap<String, BTreeMap<String, u64>>,
) -> Vec<ReportedOperator> {
    let bikes = &network.bikes;
    let owned = bikes.docks.ids().map(|dock| (bikes.docks[dock].operator, dock));
    let docks_of = Lists::grouped(network.operator_count(), owned.collect::<Vec<_>>().into_iter());
    let place = |dock: DockId| network.coords[bikes.docks[dock].vertex];
    let dock = |&dock: &DockId| ReportedDock {
        name: bikes.dock_names[dock].into(),
        lat: place(dock).lat_degrees(),
        lon: place(dock).lon_degrees(),
    };
    let operator = |(id, docks): (OperatorId, &[DockId])| {
        let vertices = hulls.map(|hulls| hull_vertices(network, hulls, id)).unwrap_or_default();
        let ring = convex_outline(&vertices);
        let places: Vec<Coord> = docks.iter().map(|&dock| place(dock)).collect();
        ReportedOperator {
            name: bikes.operator_names[id].into(),
            brand: bikes.operator_brands[id].into(),
            spellings: spellings.remove(&bikes.operator_names[id]).unwrap_or_default(),
            docks: docks.iter().map(dock).collect(),
            hull: hulls.map(|(_, hulls)| ReportedHull {
                vertices: vertices.len() as u64,
                routes: hulls.calls[id].chunk_by(|a, b| a.route == b.route).count() as u64,
                outline: ring.iter().map(|at| [at.lon_degrees(), at.lat_degrees()]).collect(),
            }),
            map: map::draw(&timetable.stops.sites.coords, &ring, &vertices, &places),
        }
    };
    let mut operators: Vec<ReportedOperator> = docks_of.entries().map(operator).collect();
    operators.sort_by_key(|operator| std::cmp::Reverse(operator.docks.len()));
    operators
}

fn hull_vertices(
    network: &Network,
    (cores, hulls): (&Cores, &Hulls),
    operator: OperatorId,
) -> Vec<Coord> {
    let place = |&node| network.coords[cores.cycling_vertex(node)];
    hulls.nodes[operator].iter().map(place).collect()
}
