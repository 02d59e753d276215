//! Reads a query string and a JSON body by the schema of a route's parameter type.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::error::{Error, Result};

const MAX_VALUE_BYTES: usize = 2000;

pub struct Parameter {
    pub name: String,
    pub is_required: bool,
    pub schema: Value,
}

pub struct Parameters(pub Vec<Parameter>);

impl Parameters {
    pub fn of<T: JsonSchema>() -> Self {
        let settings = SchemaSettings::draft2020_12().with(|all| all.inline_subschemas = true);
        let schema = settings.into_generator().into_root_schema_for::<T>().to_value();
        let required = schema["required"].as_array().cloned().unwrap_or_default();
        let properties = schema["properties"].as_object().cloned().unwrap_or_default();
        let parameter = |(name, mut schema): (String, Value)| {
            // A query string has no null: an optional parameter is just left out.
            if let Some(kind) = schema["type"].get(0).cloned() {
                schema["type"] = kind;
            }
            schema.as_object_mut().map(|it| it.shift_remove("default"));
            if let Some(Value::Array(choices)) = schema.get_mut("enum") {
                choices.retain(|choice| !choice.is_null());
            }
            Parameter { is_required: required.contains(&name.as_str().into()), name, schema }
        };
        Self(properties.into_iter().map(parameter).collect())
    }

    /// Every error begins with the parameter's name.
    pub fn read<T: DeserializeOwned>(&self, query: &str, body: &[u8]) -> Result<T> {
        let in_query = url::form_urlencoded::parse(query.as_bytes());
        let in_query = in_query.map(|(name, text)| (name.into_owned(), Value::from(text)));
        let mut given = Map::new();
        for (name, value) in in_query.chain(fields(body)?).filter(|(_, value)| !value.is_null()) {
            // The flags' own spelling is as good.
            let name = name.replace('-', "_");
            let parameter = self.0.iter().find(|known| known.name == name);
            let value = parameter.ok_or_else(|| self.unknown(&name))?.value(value)?;
            if given.insert(name.clone(), value).is_some() {
                return Err(Error::usage(format!("{name}: it is given twice")));
            }
        }
        if let Some(missing) =
            self.0.iter().find(|one| one.is_required && !given.contains_key(&one.name))
        {
            return Err(Error::usage(format!("{}: it is required", missing.name)));
        }
        serde_path_to_error::deserialize(Value::Object(given))
            .map_err(|cause| Error::usage(cause.to_string()))
    }

    fn unknown(&self, name: &str) -> Error {
        let names: Vec<_> = self.0.iter().map(|known| known.name.as_str()).collect();
        let known = if names.is_empty() { "none".into() } else { names.join(", ") };
        Error::usage(format!("{name:.40}: no such parameter; this route has {known}"))
    }
}

fn fields(body: &[u8]) -> Result<Map<String, Value>> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    serde_json::from_slice(if body.is_empty() { b"{}" } else { body }).map_err(|cause| {
        Error::usage(format!("body: send a JSON object ({:.200})", cause.to_string()))
    })
}

/// As a query string has it, with a list between commas.
fn spelled(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => Vec::from_iter(items.iter().map(spelled)).join(","),
        other => other.to_string(),
    }
}

impl Parameter {
    fn value(&self, given: Value) -> Result<Value> {
        if self.schema["type"] == "array" || self.schema["anyOf"].is_array() && !given.is_string() {
            return Ok(given);
        }
        let text = &*spelled(&given);
        let wrong = |remedy: &str| Error::usage(format!("{}: {remedy}", self.name));
        match (self.schema["type"].as_str(), text) {
            _ if text.len() > MAX_VALUE_BYTES => Err(wrong("it is too long")),
            (Some("boolean"), "" | "true" | "1") => Ok(true.into()),
            (Some("boolean"), "false" | "0") => Ok(false.into()),
            (Some("boolean"), _) => Err(wrong("write true or false")),
            (Some("number"), _) => {
                let number = text.parse().ok().and_then(serde_json::Number::from_f64);
                number.map(Value::Number).ok_or_else(|| wrong("write a number"))
            }
            (Some("integer"), _) => {
                let [low, high] = ["minimum", "maximum"].map(|end| self.schema[end].as_u64());
                let (low, high) = (low.unwrap_or(0), high.unwrap_or(u32::MAX.into()));
                let number =
                    text.parse::<u64>().ok().filter(|number| (low..=high).contains(number));
                number
                    .map(Value::from)
                    .ok_or_else(|| wrong(&format!("write a number from {low} to {high}")))
            }
            _ => Ok(text.into()),
        }
    }
}
