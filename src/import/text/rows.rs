//! Lines become rows of cells.

use memchr::memchr_iter;

/// The most lines that one row can take up by line breaks within quotes.
pub(super) const MAX_ROW_LINES: usize = 64;

/// Something about a line that was read as well as it could be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Oddity {
    NotUtf8,
    StrayQuote,
    LongRow,
    AboveHeader,
}

impl Oddity {
    pub fn reason(self) -> &'static str {
        match self {
            Self::NotUtf8 => "the line is not UTF-8, and was read as Windows-1252",
            Self::StrayQuote => "a quote does not close its cell, and was read as text",
            Self::LongRow => "the row has more cells than the header",
            Self::AboveHeader => "the line stands above the header, and was skipped",
        }
    }
}

/// A column of a table, or the lack of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column(pub(super) usize);

impl Column {
    pub(super) const ABSENT: Self = Self(usize::MAX);

    pub fn is_present(self) -> bool {
        self != Self::ABSENT
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Dialect {
    pub separator: u8,
    /// The number of cells in the header.
    pub width: usize,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// Where it starts in the file, from 1.
    pub line: u64,
    text: &'a str,
    cells: &'a [(usize, usize)],
    width: usize,
}

impl<'a> Row<'a> {
    /// The cell without the space around it; empty where the row or the table lacks it.
    #[inline(always)]
    pub fn get(&self, column: Column) -> &'a str {
        let Some(&(start, end)) = self.cells.get(column.0) else { return "" };
        let cell = &self.text[start..end];
        match cell.as_bytes() {
            [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
            _ => trimmed(cell),
        }
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.cells.len()).map(move |at| self.get(Column(at)))
    }

    /// Whether it has filled cells beyond the header's, as an unquoted separator gives.
    #[inline]
    pub fn is_long(&self) -> bool {
        (self.width..self.cells.len()).any(|at| !self.get(Column(at)).is_empty())
    }
}

fn trimmed(cell: &str) -> &str {
    // The last three are a mark within joined files, and what old programs end a file with.
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0'))
}

/// A position in lines that each end in `\n`, and the row just before it.
#[derive(Default)]
pub(super) struct Cursor {
    pub at: usize,
    pub line: u64,
    pub oddities: Vec<(Oddity, u64)>,
    row_line: u64,
    cells: Vec<(usize, usize)>,
    /// The row's cells without their escapes, if it has any.
    unescaped: String,
}

/// Which quotes a row's cells contain.
#[derive(Default)]
struct Quotes {
    /// The cells with doubled quotes.
    escaped: Vec<usize>,
    stray: bool,
    line_breaks: u64,
}

impl Cursor {
    pub fn starting(at: usize, line: u64) -> Self {
        Self { at, line, ..Self::default() }
    }

    /// Moves over the next row that is not blank; false when there is none.
    #[inline]
    pub fn advance(&mut self, text: &str, dialect: Dialect) -> bool {
        while self.at < text.len() {
            self.split_row(text, dialect);
            let row = self.row(text, dialect);
            if row.cells().any(|cell| !cell.is_empty()) {
                if row.is_long() {
                    self.oddities.push((Oddity::LongRow, self.row_line));
                }
                return true;
            }
        }
        false
    }

    #[inline]
    pub fn row<'a>(&'a self, text: &'a str, dialect: Dialect) -> Row<'a> {
        let text = if self.unescaped.is_empty() { text } else { &self.unescaped };
        Row { line: self.row_line, text, cells: &self.cells, width: dialect.width }
    }

    pub fn split_row(&mut self, text: &str, dialect: Dialect) {
        let (bytes, start) = (text.as_bytes(), self.at);
        let mut quotes = self.split_cells(bytes, dialect.separator, MAX_ROW_LINES - 1);
        if quotes.line_breaks > 0 && !self.is_one_row(&text[start..self.at], dialect) {
            self.at = start;
            quotes = self.split_cells(bytes, dialect.separator, 0);
        }
        self.row_line = self.line;
        self.line += 1 + quotes.line_breaks;
        if quotes.stray {
            self.oddities.push((Oddity::StrayQuote, self.row_line));
        }
        self.unescaped.clear();
        if !quotes.escaped.is_empty() {
            self.unescape(text, &quotes.escaped);
        }
    }

    /// Two stray quotes can look like one cell around a line break. They do not count as one when
    /// the result is too wide, or when two of its lines are as wide as a row.
    fn is_one_row(&self, lines: &str, dialect: Dialect) -> bool {
        let is_full = |line: &&str| {
            memchr_iter(dialect.separator, line.as_bytes()).count() + 1 >= dialect.width
        };
        self.cells.len() <= dialect.width && lines.lines().filter(is_full).count() < 2
    }

    #[inline(always)]
    fn split_cells(&mut self, bytes: &[u8], separator: u8, max_breaks: usize) -> Quotes {
        let mut quotes = Quotes::default();
        let mut at = self.at;
        self.cells.clear();
        loop {
            let mut start = at;
            while bytes[start] == b' ' {
                start += 1;
            }
            let closed = (bytes[start] == b'"').then(|| {
                start += 1;
                let breaks_left = max_breaks - quotes.line_breaks as usize;
                let cell = quoted_cell(bytes, start, separator, breaks_left);
                quotes.stray |= cell.is_none();
                cell
            });
            if let Some(cell) = closed.flatten() {
                if cell.escaped {
                    quotes.escaped.push(self.cells.len());
                }
                quotes.line_breaks += cell.line_breaks as u64;
                self.cells.push((start, cell.end));
                at = cell.delimiter;
            } else {
                at = find_or_line_end(bytes, start, separator);
                let has_return = at > start && bytes[at - 1] == b'\r';
                self.cells.push((start, at - usize::from(has_return)));
            }
            at += 1;
            if bytes[at - 1] == b'\n' {
                self.at = at;
                return quotes;
            }
        }
    }

    fn unescape(&mut self, text: &str, escaped: &[usize]) {
        for (index, cell) in self.cells.iter_mut().enumerate() {
            let (raw, start) = (&text[cell.0..cell.1], self.unescaped.len());
            if escaped.binary_search(&index).is_ok() {
                self.unescaped += &raw.replace("\"\"", "\"");
            } else {
                self.unescaped += raw;
            }
            *cell = (start, self.unescaped.len());
        }
    }
}

struct QuotedCell {
    end: usize,
    /// Where the separator or line end after it is.
    delimiter: usize,
    escaped: bool,
    line_breaks: usize,
}

/// The cell whose opening quote is just before `at`, if a quote at the end of a cell closes it.
#[inline]
fn quoted_cell(bytes: &[u8], mut at: usize, separator: u8, breaks: usize) -> Option<QuotedCell> {
    let (mut escaped, mut line_breaks, mut inner_quotes) = (false, 0, 0);
    while at < bytes.len() {
        let end = find_or_line_end(bytes, at, b'"');
        at = end + 1;
        if bytes[end] == b'\n' {
            line_breaks += 1;
            if line_breaks > breaks || inner_quotes > 0 {
                return None;
            }
        } else if bytes[at] == b'"' && inner_quotes % 2 == 0 {
            (escaped, at) = (true, at + 1);
        } else {
            let is_padding = |byte: &u8| *byte != separator && b" \t\r".contains(byte);
            let delimiter = at + bytes[at..].iter().take_while(|byte| is_padding(byte)).count();
            let ends_cell = bytes[delimiter] == separator || bytes[delimiter] == b'\n';
            if ends_cell && inner_quotes % 2 == 0 {
                return Some(QuotedCell { end, delimiter, escaped, line_breaks });
            }
            // Quotes that were not doubled, as in "The "Red" Lion", come in pairs on one line.
            inner_quotes += 1;
            if line_breaks > 0 {
                return None;
            }
        }
    }
    None
}

/// The first `wanted` or `\n` from `at` on. Cells are short, so a word at a time beats `memchr`.
#[inline(always)]
fn find_or_line_end(bytes: &[u8], mut at: usize, wanted: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let equal_bytes = |word: u64, byte: u8| {
        let difference = word ^ (ONES * u64::from(byte));
        difference.wrapping_sub(ONES) & !difference & (ONES << 7)
    };
    while let Some(word) = bytes[at..].first_chunk() {
        let word = u64::from_le_bytes(*word);
        let found = equal_bytes(word, wanted) | equal_bytes(word, b'\n');
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|&&byte| byte != wanted && byte != b'\n').count()
}
