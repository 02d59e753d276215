//! Tables of places: CSV, GeoJSON, Parquet and GeoParquet.

mod crs;
mod csv;
mod geometry;
mod json;
mod list;
mod parquet;
mod reading;
#[cfg(test)]
mod tests;
mod wkb;

pub use list::Places;
