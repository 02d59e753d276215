//! Travel times from many places to many places, by one search for each origin or destination.

mod csv;
mod parquet;
mod request;
mod row;
mod search;
mod transpose;
mod writing;

pub use request::Matrix;
pub use row::MatrixRow;
pub use search::MatrixSearch;
pub use writing::TableFormat;
