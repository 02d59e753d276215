//! The point that stands for a geometry, and geometries from nested coordinates.

use geo::{
    Centroid, Contains, CoordsIter, Geometry, GeometryCollection, InteriorPoint, LineString, Point,
    Polygon,
};

use super::crs;
use crate::error::{Error, Result};
use crate::import::gbfs::Json;
use crate::model::Coord;

/// Its centroid if that lies within it, and else some point that does. `None` if it is empty.
pub fn point_of(geometry: &Geometry) -> Result<Option<Coord>> {
    let degrees = |at: geo::Coord| Coord::from_degrees(at.y, at.x);
    if let Some(geo::Coord { x, y }) = geometry.coords_iter().find(|&at| degrees(at).is_none()) {
        return Err(Error::usage(format!(
            "{x:?} and {y:?} are not a longitude and a latitude; {}",
            crs::REMEDY
        )));
    }
    let centroid = geometry.centroid().filter(|centroid| geometry.contains(centroid));
    Ok(centroid.or_else(|| geometry.interior_point()).and_then(|point| degrees(point.0)))
}

pub fn collection(parts: Vec<Geometry>) -> Geometry {
    Geometry::GeometryCollection(GeometryCollection(parts))
}

/// The outline comes first.
pub fn polygon(mut rings: Vec<LineString>) -> Geometry {
    match rings.is_empty() {
        true => collection(Vec::new()),
        false => Polygon::new(rings.remove(0), rings).into(),
    }
}

/// A geometry of GeoJSON.
pub fn from_json(geometry: Json) -> Result<Geometry> {
    let fault = || Error::usage("its geometry is not that of a point, a line or a polygon");
    let position = |position: Json| {
        let mut numbers = position.list()?.map(Json::number);
        Some(geo::Coord { x: numbers.next()??, y: numbers.next()?? })
    };
    let line = |line: Json| line.list()?.map(position).collect::<Option<LineString>>();
    let single = |kind: &str, coordinates: Json| match kind {
        _ if coordinates.list()?.next().is_none() => Some(collection(Vec::new())),
        "point" => position(coordinates).map(|at| Point(at).into()),
        "linestring" => line(coordinates).map(Geometry::from),
        "polygon" => coordinates.list()?.map(line).collect::<Option<_>>().map(polygon),
        _ => None,
    };
    let (kind, coordinates) = (geometry.get("type").word(), geometry.get("coordinates"));
    if kind == "geometrycollection" {
        let parts = geometry.get("geometries").items().map(from_json);
        return parts.collect::<Result<_>>().map(collection);
    }
    let read = match kind.strip_prefix("multi") {
        Some(kind) => {
            let parts = coordinates.items().map(|part| single(kind, part));
            parts.collect::<Option<_>>().map(collection)
        }
        None => single(&kind, coordinates),
    };
    read.ok_or_else(fault)
}
