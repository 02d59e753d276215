//! Places from GeoJSON, from a list of records, or from a sequence of either.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::list::{COLUMNS, PlaceFields, Places, column_among};
use super::{crs, geometry};
use crate::error::{Error, Result};
use crate::import::gbfs::Json;

/// RFC 8142 puts it before each feature of a sequence.
pub const RECORD_SEPARATOR: char = '\u{1e}';

/// Features are parsed one by one, as a tree of them all takes many times the room of their text.
#[derive(Deserialize)]
struct LazyCollection<'a> {
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    #[serde(default)]
    crs: Value,
}

fn invalid(cause: serde_json::Error) -> Error {
    Error::usage(match cause.is_eof() {
        true => format!("it is truncated ({cause})"),
        false => format!("it is not valid GeoJSON ({cause})"),
    })
}

pub fn read(text: &str, name: &str) -> Result<Places> {
    let unit = if text.trim_start().starts_with('[') { "item" } else { "feature" };
    let mut places = Places::empty(name, unit);
    for document in serde_json::Deserializer::from_str(text).into_iter() {
        for item in document.map_err(invalid).and_then(items).map_err(|it| it.within(name))? {
            let item = serde_json::from_str(item.get()).map_err(invalid);
            places.add(places.ids().len() as u64 + 1, item.and_then(|item| fields(&item)))?;
        }
    }
    places.finished()
}

fn items(document: &RawValue) -> Result<Vec<&RawValue>> {
    let text = document.get();
    if text.starts_with('[') {
        return serde_json::from_str(text).map_err(invalid);
    }
    let collection: LazyCollection = serde_json::from_str(text).map_err(invalid)?;
    crs::check(Json::of(&collection.crs))?;
    Ok(collection.features.unwrap_or_else(|| vec![document]))
}

fn fields(item: &Value) -> Result<PlaceFields> {
    if let Value::String(place) = item {
        let cells = [place, place, "", ""].map(|cell: &str| cell.trim().into());
        return Ok(PlaceFields { cells, geometry: None });
    }
    if !item.is_object() {
        return Err(Error::usage("write a feature, a place as text, or an object with an id"));
    }
    let item = Json::of(item);
    let is_feature = item.get("type").word() == "feature" || item.get("properties").is_object();
    let record = if is_feature { item.get("properties") } else { item };
    let (names, values): (Vec<_>, Vec<_>) = record.fields().unzip();
    let mut cells = COLUMNS.map(|spellings| column_among(&names, spellings).map(|at| values[at]));
    // A property comes first, as programs fill a feature's own id with its number.
    cells[0].get_or_insert(item.get("id"));
    let geometry = Some(item.get("geometry")).filter(|geometry| geometry.is_object());
    Ok(PlaceFields {
        cells: cells.map(|cell| cell.and_then(Json::text).unwrap_or_default()),
        geometry: geometry.map(geometry::from_json).transpose()?,
    })
}
