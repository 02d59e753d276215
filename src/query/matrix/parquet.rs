//! A matrix as Parquet, with the columns of its CSV form.
//!
//! A row group's columns are encoded side by side in memory, row by row. So only packed pages are
//! held, and the searches never wait for a whole group.

use std::io::{self, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, ZstdLevel};
use parquet::column::writer::{ColumnCloseResult, ColumnWriterImpl};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, Int32Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::parser::parse_message_type;

use super::row::MatrixRows;
use super::search::MatrixSearch;
use crate::error::Error;
use crate::route::When;

/// About how many pairs make a row group. Each group's description stays in memory to the end.
const GROUP_PAIRS: usize = 1 << 20;

/// The rows in a page. Those of `to_id` are longer, so that packing finds their repeats.
const PAGE_ROWS: usize = 1 << 15;
const TO_ID_PAGE_ROWS: usize = 1 << 18;

type ParquetFile<'a> = SerializedFileWriter<&'a mut (dyn Write + Send)>;
type PageBuffer = TrackedWrite<Vec<u8>>;

/// The pages of one column in one row group.
type EncodedColumn = (Bytes, ColumnCloseResult);

/// The outer error is the search's.
pub fn write(
    search: &MatrixSearch,
    rows: MatrixRows,
    out: &mut (dyn Write + Send),
) -> Result<io::Result<()>, Error> {
    match write_groups(search, rows, out) {
        Ok(()) => Ok(Ok(())),
        Err(ParquetError::External(cause)) => match cause.downcast::<Error>() {
            Ok(error) => Err(*error),
            Err(cause) => Ok(Err(cause.downcast().map_or_else(io::Error::other, |io| *io))),
        },
        Err(other) => Ok(Err(io::Error::other(other))),
    }
}

fn write_groups(
    search: &MatrixSearch,
    rows: MatrixRows,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let mut file = begin(search, out)?;
    let [origins, destinations] = search.ids;
    if destinations.is_empty() {
        return file.close().map(drop);
    }
    // `to_id` is the same in all groups of one size.
    let mut to_ids: Option<(usize, EncodedColumn)> = None;
    for origins in origins.chunks(GROUP_PAIRS.div_ceil(destinations.len())) {
        let to = match to_ids.take() {
            Some((count, column)) if count == origins.len() => column,
            _ => repeated(&file, destinations, origins.len())?,
        };
        let mut columns = encoded(&file, origins, rows)?;
        columns.insert(1, to.clone());
        to_ids = Some((origins.len(), to));
        let mut group = file.next_row_group()?;
        columns.into_iter().try_for_each(|(pages, closed)| group.append_column(&pages, closed))?;
        group.close()?;
    }
    file.close().map(drop)
}

fn begin<'a>(search: &MatrixSearch, out: &'a mut (dyn Write + Send)) -> Result<ParquetFile<'a>> {
    let numbers = search.columns().into_iter().map(|name| format!("optional int32 {name};"));
    let schema = parse_message_type(&format!(
        "message matrix {{ required binary from_id (STRING); required binary to_id (STRING); {} }}",
        String::from_iter(numbers)
    ))?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_data_page_row_count_limit(PAGE_ROWS)
        .set_column_data_page_row_count_limit("to_id".into(), TO_ID_PAGE_ROWS)
        // An index of the pages would grow with the matrix.
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_key_value_metadata(Some(metadata(search)));
    SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build()))
}

fn metadata(search: &MatrixSearch) -> Vec<KeyValue> {
    let (region, sampling) = (search.region, &search.sampling);
    let times = match sampling.when {
        When::Depart(time) => vec![("depart", time)],
        When::Arrive(time) => vec![("arrive", time)],
        When::Between(first, last) => vec![("depart", first), ("depart_until", last + 60)],
    };
    let times =
        times.into_iter().map(|(key, time)| (key, region.clock().instant(time).to_string()));
    let others = [
        ("max_minutes", (f64::from(sampling.within) / 60.0).to_string()),
        ("algorithm", search.algorithm.to_string()),
        ("attribution", region.manifest().attribution.join("; ")),
    ];
    times.chain(others).map(|(key, value)| KeyValue::new(key.into(), value)).collect()
}

/// The column `to_id`.
fn repeated(file: &ParquetFile, ids: &[String], times: usize) -> Result<EncodedColumn> {
    let ids = Vec::from_iter(ids.iter().map(|id| ByteArray::from(id.as_str())));
    let mut pages = PageBuffer::new(Vec::new());
    let mut column = writer::<ByteArrayType>(file, 1, &mut pages);
    (0..times).try_for_each(|_| column.write_batch(&ids, None, None).map(drop))?;
    let closed = column.close()?;
    Ok((pages.into_inner()?.into(), closed))
}

/// All other columns, from the rows of these origins.
fn encoded(file: &ParquetFile, origins: &[String], rows: MatrixRows) -> Result<Vec<EncodedColumn>> {
    let count = file.schema_descr().num_columns() - 1;
    let mut pages = Vec::from_iter((0..count).map(|_| PageBuffer::new(Vec::new())));
    let (from_pages, number_pages) = pages.split_at_mut(1);
    let mut from = writer::<ByteArrayType>(file, 0, &mut from_pages[0]);
    let numbers = (2..).zip(number_pages).map(|(at, pages)| writer::<Int32Type>(file, at, pages));
    let mut numbers = Vec::from_iter(numbers);

    let (mut values, mut present) = (Vec::new(), Vec::new());
    for (id, row) in origins.iter().zip(rows) {
        let row = row.map_err(|error| ParquetError::External(error.into()))?;
        for (index, column) in numbers.iter_mut().enumerate() {
            values.clear();
            present.clear();
            values.extend(row.column(index).flatten().map(|value| value as i32));
            present.extend(row.column(index).map(|value| i16::from(value.is_some())));
            column.write_batch(&values, Some(&present), None)?;
        }
        // Few copies of the id serve the whole row.
        let copies = vec![ByteArray::from(id.as_str()); 128];
        for part in present.chunks(copies.len()) {
            from.write_batch(&copies[..part.len()], None, None)?;
        }
    }
    let mut closed = vec![from.close()?];
    for column in numbers {
        closed.push(column.close()?);
    }
    pages
        .into_iter()
        .zip(closed)
        .map(|(pages, closed)| Ok((pages.into_inner()?.into(), closed)))
        .collect()
}

fn writer<'a, Kind: DataType>(
    file: &ParquetFile,
    column: usize,
    pages: &'a mut PageBuffer,
) -> ColumnWriterImpl<'a, Kind> {
    let pages = Box::new(SerializedPageWriter::new(pages));
    ColumnWriterImpl::new(file.schema_descr().column(column), file.properties().clone(), pages)
}
