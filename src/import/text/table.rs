//! A table as people save it, read as a stream: row by row, or in parts for several threads.

use std::borrow::Borrow;
use std::io::Read;

use memchr::{memchr_iter, memrchr_iter};

use super::blocks::{Blocks, TextBlock};
use super::encoding::warn_of_legacy;
use super::header::{self, key};
use super::rows::{Column, Cursor, Dialect, MAX_ROW_LINES, Oddity, Row};
use crate::error::{Error, Result};
use crate::import::limits::Limits;

/// How much of a header a message quotes.
const MAX_QUOTED_CHARS: usize = 300;

pub struct Table<'a> {
    name: String,
    header: Vec<String>,
    blocks: Blocks<'a>,
    /// Lines that have been read, and belong to no part yet.
    ahead: TextBlock,
    part: Slab,
    oddities: Vec<(Oddity, u64)>,
}

/// Some consecutive rows of a table.
pub struct Slab {
    text: String,
    cursor: Cursor,
    dialect: Dialect,
}

impl Slab {
    #[inline]
    pub fn next_row(&mut self) -> Option<Row<'_>> {
        let found = self.cursor.advance(&self.text, self.dialect);
        found.then(|| self.cursor.row(&self.text, self.dialect))
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Takes what was odd about the rows read so far, with their lines.
    pub fn oddities(&mut self) -> Vec<(Oddity, u64)> {
        std::mem::take(&mut self.cursor.oddities)
    }
}

pub fn missing_column(wanted: &str, header: &[impl Borrow<str>]) -> Error {
    let header: String = header.join(", ").chars().take(MAX_QUOTED_CHARS).collect();
    let found = match header.as_str() {
        "" => "the file is empty".into(),
        header => format!("its header is {header:?}"),
    };
    Error::failure(format!("the column {wanted} is missing; {found}"))
}

impl<'a> Table<'a> {
    /// `name` is for messages. The header is the line with the most of the `known` column names.
    pub fn open(
        input: impl Read + Send + 'a,
        name: &str,
        known: &[&str],
        limits: &Limits,
    ) -> Result<Self> {
        let placed = |error: Error| error.within(name);
        let mut blocks = Blocks::new(input, limits).map_err(placed)?;
        let mut oddities = Vec::new();
        let mut text = blocks.read(&mut oddities).map_err(placed)?.text;
        let header::TableHeader { names, dialect, cursor } =
            header::find(&text, known).map_err(placed)?;
        text.drain(..cursor.at);
        oddities.extend(cursor.oddities);
        Ok(Self {
            name: name.into(),
            header: names,
            blocks,
            ahead: TextBlock { text, first_line: cursor.line },
            part: Slab { text: String::new(), cursor: Cursor::default(), dialect },
            oddities,
        })
    }

    /// Empty for an empty file.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The first of `spellings` that the header has, whatever its case, spaces and punctuation.
    pub fn column(&self, spellings: &[&str]) -> Column {
        let position = |name: &&str| self.header.iter().position(|found| key(found) == key(name));
        spellings.iter().find_map(position).map_or(Column::ABSENT, Column)
    }

    pub fn require(&self, spellings: &[&str]) -> Result<Column> {
        let column = self.column(spellings);
        if column.is_present() {
            return Ok(column);
        }
        Err(missing_column(spellings.first().unwrap_or(&""), &self.header).within(&self.name))
    }

    pub fn require_all<const N: usize>(&self, names: [&str; N]) -> Result<[Column; N]> {
        names.iter().try_for_each(|name| self.require(&[name]).map(drop))?;
        Ok(names.map(|name| self.column(&[name])))
    }

    /// The next row that is not blank.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        while !self.part.cursor.advance(&self.part.text, self.part.dialect) {
            self.oddities.append(&mut self.part.cursor.oddities);
            let Some(part) = self.next_part()? else { return Ok(None) };
            self.part = part;
        }
        Ok(Some(self.part.cursor.row(&self.part.text, self.part.dialect)))
    }

    /// In place of [`Self::next_row`]: the next rows, to be parsed on any thread.
    pub fn next_part(&mut self) -> Result<Option<Slab>> {
        let dialect = self.part.dialect;
        loop {
            let end = if self.blocks.more { self.sure_end(dialect) } else { self.ahead.text.len() };
            if end > 0 {
                let cursor = Cursor::starting(0, self.ahead.first_line);
                let rest = self.ahead.text.split_off(end);
                let text = std::mem::replace(&mut self.ahead.text, rest);
                if !self.ahead.text.is_empty() {
                    self.ahead.first_line += memchr_iter(b'\n', text.as_bytes()).count() as u64;
                }
                return Ok(Some(Slab { text, cursor, dialect }));
            }
            if !self.blocks.more {
                return Ok(None);
            }
            let block = self.blocks.read(&mut self.oddities).map_err(|e| e.within(&self.name))?;
            if self.ahead.text.is_empty() {
                self.ahead = block;
            } else {
                self.ahead.text += &block.text;
            }
        }
    }

    /// The end of the last row ahead that cannot go on, within quotes, in lines not yet read.
    fn sure_end(&self, dialect: Dialect) -> usize {
        let text = &self.ahead.text;
        let tail = memrchr_iter(b'\n', text.as_bytes()).nth(MAX_ROW_LINES).map_or(0, |at| at + 1);
        let is_balanced = |line: &str| memchr_iter(b'"', line.as_bytes()).count().is_multiple_of(2);
        if text[tail..].lines().all(is_balanced) {
            return text.len();
        }
        let mut cursor = Cursor::default();
        while cursor.at < tail {
            cursor.split_row(text, dialect);
        }
        cursor.at
    }

    /// For a table that no report tells of.
    pub fn warn_of_encoding(&self) {
        warn_of_legacy(&self.name, &self.oddities);
    }

    /// Takes what was odd about the lines read so far, in their order.
    pub fn oddities(&mut self) -> Vec<(Oddity, u64)> {
        let mut all = std::mem::take(&mut self.oddities);
        all.append(&mut self.part.cursor.oddities);
        all.sort_unstable_by_key(|&(oddity, line)| (line, oddity));
        all
    }
}
