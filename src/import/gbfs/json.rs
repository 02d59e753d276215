//! JSON as feeds really write it: numbers for strings, strings for numbers, 0 and 1 for flags.

use std::io::ErrorKind;
use std::path::Path;

use serde_json::Value;

use crate::error::{Error, Result};
use crate::import::limits::Limits;
use crate::import::text;
use crate::model::Coord;

pub fn parse(bytes: &[u8], limits: &Limits) -> Result<Value> {
    limits.check_unpacked(bytes.len() as u64)?;
    let text = text::decode(bytes)?;
    limits.check_nesting(&text)?;
    serde_json::from_str(&text).map_err(|cause| {
        Error::failure(match text.trim_start().chars().next() {
            None => "it is empty".into(),
            Some('<') => "it is HTML or XML, not JSON".into(),
            Some(_) if cause.is_eof() => format!("it is truncated ({cause})"),
            Some(_) => format!("it is not valid JSON ({cause})"),
        })
    })
}

/// `None` if there is no such file.
pub fn read_file(path: &Path, limits: &Limits) -> Result<Option<Vec<u8>>> {
    let unreadable = |cause| Error::failure(format!("cannot read it: {cause}"));
    match path.metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
        found => limits.check_unpacked(found.map_err(unreadable)?.len())?,
    }
    std::fs::read(path).map(Some).map_err(unreadable)
}

/// The files of one system, by name.
pub struct GbfsFiles<'a> {
    pub fetch: &'a dyn Fn(&str) -> Result<Option<Vec<u8>>>,
    pub limits: &'a Limits,
}

impl GbfsFiles<'_> {
    /// Runs `read` on the files in a folder.
    pub fn in_folder<T>(
        folder: &Path,
        limits: &Limits,
        read: impl FnOnce(&GbfsFiles) -> Result<T>,
    ) -> Result<T> {
        std::fs::read_dir(folder.join(".")).map_err(|cause| Error::io("read", folder, cause))?;
        let fetch = |name: &str| read_file(&folder.join(name), limits);
        read(&GbfsFiles { fetch: &fetch, limits }).map_err(|error| error.within(folder.display()))
    }

    /// Hands `read` the root of a file, if there is one.
    pub fn with<T>(&self, name: &str, read: impl FnOnce(Json) -> Result<T>) -> Result<Option<T>> {
        let parsed = |bytes: Vec<u8>| read(Json::of(&parse(&bytes, self.limits)?));
        let result = (self.fetch)(name).and_then(|bytes| bytes.map(parsed).transpose());
        result.map_err(|error| error.within(name))
    }
}

/// A value that may be absent.
#[derive(Debug, Clone, Copy)]
pub struct Json<'a>(Option<&'a Value>);

impl<'a> Json<'a> {
    pub fn of(value: &'a Value) -> Self {
        Self(Some(value).filter(|value| !value.is_null()))
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }

    pub fn is_object(self) -> bool {
        self.0.is_some_and(Value::is_object)
    }

    /// A field, whatever the case of its name.
    pub fn get(self, key: &str) -> Self {
        let found = self.fields().find(|(name, _)| name.trim().eq_ignore_ascii_case(key));
        found.map_or(Self(None), |(_, value)| value)
    }

    pub fn fields(self) -> impl Iterator<Item = (&'a str, Self)> {
        let fields = self.0.and_then(Value::as_object).into_iter().flatten();
        fields.map(|(name, value)| (name.as_str(), Self::of(value)))
    }

    pub fn values(self) -> impl Iterator<Item = Self> {
        self.fields().map(|(_, value)| value)
    }

    pub fn list(self) -> Option<impl Iterator<Item = Self> + Clone + use<'a>> {
        Some(self.0?.as_array()?.iter().map(Self::of))
    }

    /// The items of a list; a single value stands for a list of itself.
    pub fn items(self) -> impl Iterator<Item = Self> + Clone + use<'a> {
        let single = self.0.filter(|value| !value.is_array()).map(Self::of);
        self.list().into_iter().flatten().chain(single)
    }

    /// The list `data.KEY` of a file's root.
    pub fn data_list(self, key: &str) -> Result<impl Iterator<Item = Self> + Clone + use<'a>> {
        let list = self.get("data").get(key).list();
        list.ok_or_else(|| {
            Error::failure(format!("it lacks the list data.{key} that GBFS asks for"))
        })
    }

    /// A string or a number, or the first of a list of translations. Never blank.
    pub fn text(self) -> Option<String> {
        match self.0? {
            Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
            Value::Number(number) => Some(number.to_string().trim_end_matches(".0").to_owned()),
            Value::Array(_) => self.items().find_map(|translation| translation.get("text").text()),
            _ => None,
        }
    }

    /// In lower case, for one of a fixed set of words.
    pub fn word(self) -> String {
        self.text().unwrap_or_default().to_lowercase()
    }

    pub fn number(self) -> Option<f64> {
        self.0?.as_f64().or_else(|| text::number(self.0?.as_str()?))
    }

    pub fn flag(self) -> Option<bool> {
        self.0?.as_bool().or_else(|| match self.word().as_str() {
            "1" | "true" | "yes" => Some(true),
            "0" | "false" | "no" => Some(false),
            _ => None,
        })
    }

    /// Seconds since 1970, from such a number or from RFC 3339.
    pub fn instant(self) -> Option<i64> {
        let spelled = || self.text()?.parse().ok().map(jiff::Timestamp::as_second);
        // Some feeds count milliseconds. As seconds, those would lie thousands of years ahead.
        self.number().map(|it| if it > 1e11 { it / 1e3 } else { it } as i64).or_else(spelled)
    }

    /// The fields `lat` and `lon`.
    pub fn degrees(self) -> Option<(f64, f64)> {
        self.get("lat").number().zip(self.get("lon").number())
    }

    pub fn position(self) -> Option<Coord> {
        self.degrees().and_then(|(lat, lon)| Coord::from_degrees(lat, lon))
    }
}
