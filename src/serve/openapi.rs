//! The OpenAPI document, made from the routes' types.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::body::MAX_BODY_BYTES;
use super::parameters::{Parameter, Parameters};
use super::routes::{JSON, Route};

/// The body of every answer with a status of 400 or more.
#[derive(Serialize, JsonSchema)]
pub struct Failure {
    /// For a status of 400, it begins with the parameter's name.
    pub error: String,
}

pub struct OpenApi {
    paths: Map<String, Value>,
    schemas: SchemaGenerator,
}

impl OpenApi {
    pub fn new() -> Self {
        let settings = SchemaSettings::draft2020_12().for_serialize();
        let settings = settings.with(|all| all.definitions_path = "/components/schemas".into());
        Self { paths: Map::new(), schemas: settings.into_generator() }
    }

    pub fn add_route<R: Route>(&mut self, parameters: &Parameters) {
        let contents = R::contents(&mut self.schemas);
        let failure = [(JSON, self.schemas.subschema_for::<Failure>())];
        let mut responses = json!({
            "200": response("The answer.", &contents),
            "400": response("A parameter is missing, unknown or wrong.", &failure),
            "500": response("A fault in Velohop.", &failure),
            "503": response("The server is overloaded, or the answer took too long.", &failure),
        });
        if !R::TAKES_BODY {
            let parameters = parameters.0.iter().map(parameter).collect();
            return self.add(R::PATH, R::SUMMARY, parameters, responses);
        }
        responses["413"] =
            response(&format!("The body has over {MAX_BODY_BYTES} bytes."), &failure);
        self.add(R::PATH, R::SUMMARY, Vec::new(), responses);
        let mut operation = self.paths[R::PATH]["get"].take();
        operation["requestBody"] = request_body(parameters);
        self.paths[R::PATH] = json!({ "post": operation });
    }

    pub fn add_json<T: JsonSchema>(&mut self, path: &str, summary: &str) {
        let content = (JSON, self.schemas.subschema_for::<T>());
        self.add(path, summary, Vec::new(), json!({ "200": response("The answer.", &[content]) }));
    }

    pub fn add_text(&mut self, path: &str, summary: &str, media_type: &'static str) {
        let content = (media_type, json_schema!({ "type": "string" }));
        self.add(path, summary, Vec::new(), json!({ "200": response("The answer.", &[content]) }));
    }

    fn add(&mut self, path: &str, summary: &str, parameters: Vec<Value>, responses: Value) {
        let id = path.rsplit('/').next();
        let operation = json!({ "operationId": id, "summary": summary, "parameters": parameters, "responses": responses });
        self.paths.insert(path.into(), json!({ "get": operation }));
    }

    pub fn finish(mut self) -> Value {
        json!({
            "openapi": "3.1.0",
            "info": { "title": "Velohop", "description": env!("CARGO_PKG_DESCRIPTION"), "version": "1" },
            "paths": self.paths,
            "components": { "schemas": self.schemas.take_definitions(true) },
        })
    }
}

fn response(description: &str, contents: &[(&str, Schema)]) -> Value {
    let content =
        |(media_type, schema): &(&str, Schema)| ((*media_type).into(), json!({ "schema": schema }));
    json!({ "description": description, "content": Map::from_iter(contents.iter().map(content)) })
}

fn request_body(Parameters(all): &Parameters) -> Value {
    let schema = json!({
        "type": "object",
        "properties": Map::from_iter(all.iter().map(|it| (it.name.clone(), it.schema.clone()))),
        "required": Vec::from_iter(all.iter().filter(|it| it.is_required).map(|it| &it.name)),
    });
    json!({ "required": true, "content": { JSON: { "schema": schema } } })
}

fn parameter(Parameter { name, is_required, schema }: &Parameter) -> Value {
    let mut schema = schema.clone();
    let description = schema.as_object_mut().and_then(|all| all.shift_remove("description"));
    json!({ "name": name, "in": "query", "required": is_required, "description": description, "schema": schema })
}
