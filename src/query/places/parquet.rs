//! Places from Parquet and GeoParquet.

use geo::Geometry;
use parquet::basic::LogicalType;
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{ChunkReader, FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;
use serde_json::{Value, json};

use super::list::{COLUMNS, PlaceFields, Places, column_among};
use super::{crs, geometry, wkb};
use crate::error::{Error, Result};
use crate::import::gbfs::Json;
use crate::import::text::missing_column;

/// Where a file has what. Columns count from 0 among those at the top of its schema.
struct ParquetLayout {
    /// For each of [`COLUMNS`].
    cells: [Option<usize>; 4],
    /// The first id and the step, where pandas has stored no more of them than that.
    id_range: Option<[i64; 2]>,
    geometry: Option<usize>,
    /// The kind of geometry, where its coordinates are nested lists in place of WKB.
    encoding: String,
}

fn unreadable(cause: ParquetError) -> Error {
    let cause = cause.to_string();
    Error::failure(match cause.split_once("Disabled feature at compile time: ") {
        Some((_, codec)) => format!("it is packed with {codec}; write it with snappy or zstd"),
        None => format!("it is damaged or cut short ({cause:.200}); write it again"),
    })
}

pub fn read(input: impl ChunkReader + 'static, name: &str) -> Result<Places> {
    let unreadable = |cause| unreadable(cause).within(name);
    let file = SerializedFileReader::new(input).map_err(unreadable)?;
    let metadata = file.metadata().file_metadata();
    let layout = ParquetLayout::of(metadata).map_err(|error| error.within(name))?;
    let mut used = Vec::from_iter(layout.cells.into_iter().chain([layout.geometry]).flatten());
    used.sort_unstable();
    used.dedup();
    let schema = metadata.schema();
    let fields = used.iter().map(|&column| schema.get_fields()[column].clone()).collect();
    let projection = Type::group_type_builder(schema.name()).with_fields(fields).build();
    let rows = file.get_row_iter(Some(projection.map_err(unreadable)?)).map_err(unreadable)?;

    let mut places = Places::empty(name, "row");
    for (index, row) in (0..).zip(rows) {
        let row = row.map_err(unreadable)?.into_columns();
        let field = |column: Option<usize>| Some(&row[used.binary_search(&column?).ok()?].1);
        let mut cells = layout.cells.map(|column| field(column).map(text).unwrap_or_default());
        if let Some([first, step]) = layout.id_range {
            cells[0] = (i128::from(first) + i128::from(index) * i128::from(step)).to_string();
        }
        let geometry = field(layout.geometry).filter(|field| **field != Field::Null);
        let geometry = geometry.map(|field| layout.geometry_in(field)).transpose();
        places.add(index + 1, geometry.map(|geometry| PlaceFields { cells, geometry }))?;
    }
    places.finished()
}

impl ParquetLayout {
    fn of(metadata: &FileMetaData) -> Result<Self> {
        let fields = metadata.schema().get_fields();
        let names = Vec::from_iter(fields.iter().map(|field| field.name()));
        let (geo, pandas) = (note(metadata, "geo"), note(metadata, "pandas"));
        let (geo, pandas) = (Json::of(&geo), Json::of(&pandas));

        let primary = geo.get("primary_column").text().unwrap_or("geometry".into());
        let is_binary = |&column: &usize| {
            let field = &fields[column];
            field.is_primitive() && field.get_basic_info().logical_type_ref().is_none()
        };
        let described = geo.get("columns").get(&primary);
        let geometry = column_among(&names, &[&primary, "geom"])
            .filter(|column| described.is_object() || is_binary(column))
            .or_else(|| fields.iter().position(|field| own_crs(field).is_some()));
        crs::check(described.get("crs"))?;
        if let Some(Some(own)) = geometry.and_then(|column| own_crs(&fields[column])) {
            let spelled = || serde_json::from_str(own).unwrap_or_else(|_| own.into());
            let own = own.strip_prefix("projjson:").map_or_else(spelled, |key| note(metadata, key));
            crs::check(Json::of(&own))?;
        }

        let cells = COLUMNS.map(|spellings| column_among(&names, spellings));
        let id_range = id_range(pandas).filter(|_| cells[0].is_none());
        let [id, place, lat, lon] = cells.map(|column| column.is_some());
        let is_placed = place || geometry.is_some();
        let present = [id || id_range.is_some(), true, is_placed || lat, is_placed || lon];
        match present.iter().position(|present| !present) {
            Some(column) => Err(missing_column(COLUMNS[column][0], &names)),
            None => {
                Ok(Self { cells, id_range, geometry, encoding: described.get("encoding").word() })
            }
        }
    }

    fn geometry_in(&self, field: &Field) -> Result<Geometry> {
        if let Field::Bytes(bytes) = field {
            return wkb::geometry(bytes.data());
        }
        let spelled = json!({ "type": self.encoding, "coordinates": coordinates(field) });
        geometry::from_json(Json::of(&spelled))
    }
}

/// The JSON that the file's metadata has under `key`.
fn note(metadata: &FileMetaData, key: &str) -> Value {
    let found = metadata.key_value_metadata().into_iter().flatten().find(|it| it.key == key);
    found.and_then(|it| serde_json::from_str(it.value.as_ref()?).ok()).unwrap_or_default()
}

/// `None` unless the column has one of Parquet's own types of geometry.
fn own_crs(field: &Type) -> Option<Option<&str>> {
    match field.get_basic_info().logical_type_ref()? {
        LogicalType::Geometry(it) => Some(it.crs.as_deref()),
        LogicalType::Geography(it) => Some(it.crs.as_deref()),
        _ => None,
    }
}

fn id_range(pandas: Json) -> Option<[i64; 2]> {
    let is_id = |index: &Json| column_among(&[&index.get("name").word()], COLUMNS[0]).is_some();
    let index = pandas.get("index_columns").items().find(is_id)?;
    let whole = |key| index.get(key).text()?.parse().ok();
    Some([whole("start")?, whole("step")?])
}

/// As a table of text would have it. Empty for what no such cell can hold.
fn text(field: &Field) -> String {
    match field {
        Field::Str(text) => text.trim().into(),
        Field::Bytes(bytes) => match (bytes.as_utf8(), <[u8; 16]>::try_from(bytes.data())) {
            (Ok(text), _) if !text.contains(char::is_control) => text.trim().into(),
            (_, Ok(uuid)) => {
                let hex = format!("{:032x}", u128::from_be_bytes(uuid));
                [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
            }
            _ => String::new(),
        },
        Field::Double(number) if number.is_finite() => number.to_string(),
        Field::Float(number) if number.is_finite() => f64::from(*number).to_string(),
        Field::Null | Field::Double(_) | Field::Float(_) => String::new(),
        nested if !nested.is_primitive() => String::new(),
        other => other.to_string().trim_end_matches('.').into(),
    }
}

/// GeoArrow's lists of `x` and `y`, as GeoJSON nests them.
fn coordinates(field: &Field) -> Value {
    match field {
        Field::Double(number) => (*number).into(),
        Field::Group(axes) => axes.get_column_iter().map(|(_, axis)| coordinates(axis)).collect(),
        Field::ListInternal(list) => list.elements().iter().map(coordinates).collect(),
        _ => Value::Null,
    }
}
