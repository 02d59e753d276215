//! Well-known binary, in its ISO and its extended form. No count in it is trusted.

use geo::{Coord, Geometry, LineString, Point};

use super::crs;
use super::geometry::{collection, polygon};
use crate::error::{Error, Result};

const MAX_DEPTH: u32 = 8;

/// The flags of the extended form.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// Heights and measures are dropped, and a multi-geometry becomes a collection.
pub fn geometry(bytes: &[u8]) -> Result<Geometry> {
    WkbReader { rest: bytes, is_big_endian: false, axes: 2 }.geometry(0)
}

struct WkbReader<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    axes: u32,
}

fn damaged() -> Error {
    Error::usage("its geometry is not the WKB of points, lines or polygons")
}

impl WkbReader<'_> {
    fn geometry(&mut self, depth: u32) -> Result<Geometry> {
        self.is_big_endian = match self.take()? {
            [order @ (0 | 1)] if depth < MAX_DEPTH => order == 0,
            _ => return Err(damaged()),
        };
        let word = self.word()?;
        if word & HAS_SRID != 0 {
            crs::check_name(&format!("EPSG:{}", self.word()?))?;
        }
        let code = word & !(HAS_Z | HAS_M | HAS_SRID);
        self.axes = match code / 1000 {
            0 => 2 + (word & (HAS_Z | HAS_M)).count_ones(),
            1 | 2 => 3,
            3 => 4,
            _ => return Err(damaged()),
        };
        Ok(match code % 1000 {
            1 => match self.position()? {
                // So an empty point is written.
                at if at.x.is_nan() && at.y.is_nan() => collection(Vec::new()),
                at => Point(at).into(),
            },
            2 => self.line()?.into(),
            3 => polygon(self.list(Self::line)?),
            4..=7 => collection(self.list(|reader| reader.geometry(depth + 1))?),
            _ => return Err(damaged()),
        })
    }

    fn line(&mut self) -> Result<LineString> {
        self.list(Self::position).map(LineString)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.word()?).map(|_| item(self)).collect()
    }

    fn position(&mut self) -> Result<Coord> {
        let [x, y] = [self.take()?, self.take()?].map(f64::from_le_bytes);
        (2..self.axes).try_for_each(|_| self.take::<8>().map(drop))?;
        Ok(Coord { x, y })
    }

    fn word(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    /// The least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}
