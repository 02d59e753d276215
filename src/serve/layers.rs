//! Docks and operator hulls, as GeoJSON.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Serialize};

use super::routes::{GEOJSON, Reply, Route};
use super::service::Responder;
use crate::error::Result;
use crate::model::convex_outline;
use crate::query::geojson::{Collection, Geometry, position};

#[derive(Deserialize, JsonSchema)]
pub struct DocksRoute {}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Dock")]
struct DockProperties {
    name: String,
    operator: String,
    /// For a dock from GBFS: `GBFS_ID:STATION_ID`.
    #[serde(skip_serializing_if = "Option::is_none")]
    dock_id: Option<String>,
}

impl Route for DocksRoute {
    const PATH: &str = "/v1/docks";
    const SUMMARY: &str = "Every dock";

    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
        vec![(GEOJSON, schemas.subschema_for::<Collection<DockProperties>>())]
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply> {
        let region = &worker.version.region;
        let bikes = &region.network().bikes;
        let docks = bikes.docks.entries().map(|(id, dock)| {
            let (at, operator) =
                (region.dock_location(id), bikes.operator_names[dock.operator].into());
            (
                Geometry::Point([at.lon, at.lat]),
                DockProperties { name: at.name, operator, dock_id: at.dock_id },
            )
        });
        Ok(Reply::new(GEOJSON, &Collection::new(docks, &region.manifest().attribution)))
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct HullsRoute {}

/// The convex outline of the part of the network in which an operator's bikes can be of use.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Hull")]
struct HullProperties {
    operator: String,
    /// How many vertices of the cycling core it holds.
    vertices: usize,
}

impl Route for HullsRoute {
    const PATH: &str = "/v1/hulls";
    const SUMMARY: &str = "The outline of each operator's hull; none before that stage is built";

    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
        vec![(GEOJSON, schemas.subschema_for::<Collection<HullProperties>>())]
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply> {
        let region = &worker.version.region;
        let (parts, network) = (region.router().parts(), region.network());
        let hulls = parts.hulls.iter().flat_map(|hulls| hulls.nodes.entries());
        let outlines = hulls.filter_map(|(operator, nodes)| {
            let vertices = nodes.iter().map(|&node| parts.cores.cycling_vertex(node));
            let places = Vec::from_iter(vertices.map(|vertex| network.coords[vertex]));
            let ring = Some(convex_outline(&places)).filter(|ring| ring.len() > 3)?;
            let operator = network.bikes.operator_names[operator].into();
            Some((
                Geometry::MultiPolygon(vec![vec![ring.into_iter().map(position).collect()]]),
                HullProperties { operator, vertices: nodes.len() },
            ))
        });
        Ok(Reply::new(GEOJSON, &Collection::new(outlines, &region.manifest().attribution)))
    }
}
