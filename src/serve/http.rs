//! Between the network and the pool: routing, time-outs and refusals.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::{RawQuery, State};
use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use serde::Serialize;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use super::body::{MAX_BODY_BYTES, ReceivedBody};
use super::layers::{DocksRoute, HullsRoute};
use super::matrix::MatrixRoute;
use super::openapi::{Failure, OpenApi};
use super::parameters::Parameters;
use super::routes::{JSON, PlanRoute, ReachRoute, Reply, Route, StopsRoute};
use super::service::Service;
use super::status::{Health, RegionInfo};
use super::streets::StreetsRoute;
use super::{exposition, page, pool};
use crate::error::{Error, ErrorKind, Result};
use crate::query::output::json_line;

type Shared = State<Arc<Service>>;

/// How long a browser may rely on the answer to its preflight request.
const PREFLIGHT_LIFE: Duration = Duration::from_secs(3600);

pub fn router(service: &Arc<Service>) -> Router {
    // A stronger level would cost a plan more time than its search takes.
    let compression = CompressionLayer::new().quality(CompressionLevel::Fastest);
    let router = routes().with_state(service.clone()).layer(compression);
    let origins = match &service.options.cors_origin[..] {
        [] => return router,
        named if named.iter().any(|origin| origin == "*") => AllowOrigin::any(),
        named => AllowOrigin::list(named.to_vec()),
    };
    let cors = CorsLayer::new().allow_origin(origins).allow_methods([
        Method::GET,
        Method::HEAD,
        Method::POST,
    ]);
    let cors =
        cors.allow_headers(AllowHeaders::mirror_request()).expose_headers([header::RETRY_AFTER]);
    router.layer(cors.max_age(PREFLIGHT_LIFE))
}

/// Routes and their description grow together, so that neither can lack one.
struct Api {
    router: Router<Arc<Service>>,
    document: OpenApi,
}

fn routes() -> Router<Arc<Service>> {
    let Api { mut router, mut document } = Api { router: Router::new(), document: OpenApi::new() }
        .pooled::<PlanRoute>()
        .pooled::<ReachRoute>()
        .pooled::<MatrixRoute>()
        .pooled::<StopsRoute>()
        .pooled::<DocksRoute>()
        .pooled::<HullsRoute>()
        .pooled::<StreetsRoute>()
        .direct("/v1/region", "The region's dates, operators and live systems", RegionInfo::of)
        .direct("/healthz", "Whether the server answers", Health::of);
    document.add_text("/metrics", "Prometheus metrics", exposition::MEDIA_TYPE);
    let text = json_line(&document.finish());
    for &(path, media_type, content) in page::FILES {
        router = router.route(
            path,
            get(move |State(service): Shared| async move {
                let policy = page::security_policy(service.options.tile_url.is_some());
                (
                    [(header::CONTENT_SECURITY_POLICY, policy)],
                    respond(StatusCode::OK, media_type, content),
                )
            }),
        );
    }
    let exposition = async |State(service): Shared| {
        respond(StatusCode::OK, exposition::MEDIA_TYPE, exposition::text(&service))
    };
    router
        .route("/metrics", get(exposition))
        .route("/openapi.json", get(async move || respond(StatusCode::OK, JSON, text)))
        .method_not_allowed_fallback(async |uri: Uri| {
            let remedy = if uri.path() == MatrixRoute::PATH { "use POST" } else { "use GET" };
            refuse(StatusCode::METHOD_NOT_ALLOWED, remedy)
        })
        .fallback(async || refuse(StatusCode::NOT_FOUND, "no such route; /openapi.json lists them"))
}

impl Api {
    fn pooled<R: Route>(mut self) -> Self {
        let parameters = Arc::new(Parameters::of::<R>());
        self.document.add_route::<R>(&parameters);
        let handler = move |State(service): Shared, RawQuery(query): RawQuery, Extension(body)| async move {
            let start = Instant::now();
            let response = match &body {
                ReceivedBody::Whole(body) => {
                    let query = query.as_deref().unwrap_or("");
                    on_pool(&service, || parameters.read::<R>(query, body)).await
                }
                ReceivedBody::TooLarge => refuse(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    &format!("body: it has over {MAX_BODY_BYTES} bytes; send it in parts"),
                ),
            };
            service.metrics.answered(R::PATH, response.status().as_u16(), start.elapsed());
            response
        };
        let method = if R::TAKES_BODY { post(handler) } else { get(handler) };
        Self { router: self.router.route(R::PATH, method), ..self }
    }

    fn direct<T>(mut self, path: &'static str, summary: &str, answer: fn(&Service) -> T) -> Self
    where
        T: Serialize + schemars::JsonSchema + 'static,
    {
        self.document.add_json::<T>(path, summary);
        let handler =
            move |State(service): Shared| async move { Reply::new(JSON, &answer(&service)) };
        Self { router: self.router.route(path, get(handler)), ..self }
    }
}

/// `read` gives the request, anew for each start of its search.
async fn on_pool<R: Route>(service: &Service, read: impl Fn() -> Result<R>) -> Response {
    let is_long = match read() {
        Ok(request) => request.is_long(&service.current().region),
        Err(error) => return error.into_response(),
    };
    let answer = service.lanes.run(is_long, || pool::submit(service, read()));
    match tokio::time::timeout(Duration::from_secs_f64(service.options.timeout_s), answer).await {
        Ok(Some(Some(outcome))) => outcome.into_response(),
        Ok(Some(None)) => {
            refuse(StatusCode::INTERNAL_SERVER_ERROR, "the search failed; see the server's log")
        }
        Ok(None) => unavailable("the server is overloaded; try again"),
        Err(_) => unavailable("the answer took too long; try again, or ask for less"),
    }
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        let mut response = respond(StatusCode::OK, self.media_type, self.body);
        if self.is_lasting {
            response
                .headers_mut()
                .insert(header::CACHE_CONTROL, HeaderValue::from_static("max-age=86400"));
        }
        response
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        if self.kind() == ErrorKind::Usage {
            return refuse(StatusCode::BAD_REQUEST, &self.to_string());
        }
        tracing::error!("{self}");
        refuse(StatusCode::INTERNAL_SERVER_ERROR, &self.to_string())
    }
}

fn unavailable(message: &str) -> Response {
    ([(header::RETRY_AFTER, "1")], refuse(StatusCode::SERVICE_UNAVAILABLE, message)).into_response()
}

fn refuse(status: StatusCode, message: &str) -> Response {
    respond(status, JSON, json_line(&Failure { error: message.into() }))
}

fn respond(
    status: StatusCode,
    media_type: &'static str,
    body: impl Into<axum::body::Body>,
) -> Response {
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CACHE_CONTROL, "no-cache"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (status, headers.map(|(name, value)| (name, HeaderValue::from_static(value))), body.into())
        .into_response()
}
