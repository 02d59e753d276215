//! A request's body. It is read before the request counts as work, so that a client which sends it
//! slowly is an idle one.

use std::future::poll_fn;
use std::pin::Pin;

use axum::body::{Body, Bytes};
use axum::http::{Method, Request};
use hyper::body::{Body as _, Incoming};

pub const MAX_BODY_BYTES: usize = 1 << 20;

/// Every request has one among its extensions.
#[derive(Clone)]
pub enum ReceivedBody {
    Whole(Bytes),
    TooLarge,
}

/// Only a POST has a body. A large one is read to its end too, or the client could miss the refusal.
pub async fn receive(request: Request<Incoming>) -> hyper::Result<Request<Body>> {
    let (mut head, mut body) = request.into_parts();
    let mut kept = Some(Vec::new());
    while head.method == Method::POST
        && let Some(frame) = poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await
    {
        let data = frame?.into_data().unwrap_or_default();
        kept = kept.filter(|kept| kept.len() + data.len() <= MAX_BODY_BYTES);
        kept.iter_mut().for_each(|kept| kept.extend_from_slice(&data));
    }
    head.extensions
        .insert(kept.map_or(ReceivedBody::TooLarge, |it| ReceivedBody::Whole(it.into())));
    Ok(Request::from_parts(head, Body::empty()))
}
