//! What each path answers.

use std::convert::Infallible;
use std::sync::Arc;

use axum::Router;
use axum::body::{Body, Bytes};
use axum::extract::{Request, State};
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS, X_FRAME_OPTIONS,
};
use axum::http::{HeaderName, StatusCode};
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use tokio::sync::Semaphore;
use tokio::sync::broadcast::{self, error::RecvError};

use crate::access::{Access, authorize, authorize_editing};
use crate::pages::PAGES;
use crate::questions::{ask, query_of, refusal};
use crate::{DataSource, Document, Endpoint, HeightPicture, Tally};

pub(crate) const JSON: &str = "application/json";

const DOCUMENTS: [(&str, &str, Document); 6] = [
    ("/api/site", JSON, Document::Site),
    ("/api/occupancy", JSON, Document::Occupancy),
    ("/api/history", JSON, Document::History),
    ("/api/alerts", JSON, Document::Alerts),
    ("/api/health", JSON, Document::Health),
    ("/metrics", "text/plain; version=0.0.4; charset=utf-8", Document::Metrics),
];

const QUESTIONS: [(&str, Endpoint); 4] = [
    ("/api/totals.csv", Endpoint::TotalsCsv),
    ("/api/events", Endpoint::Events),
    ("/api/heat", Endpoint::Heat),
    ("/api/report.html", Endpoint::Report),
];

#[derive(Clone)]
pub(crate) struct AppState {
    pub(crate) source: Arc<dyn DataSource>,
    pub(crate) events: broadcast::Sender<Bytes>,
    pub(crate) turns: Arc<Semaphore>,
}

pub(crate) fn router(state: AppState, access: Access) -> Router {
    let mut router = Router::new()
        .route("/api/stream", get(stream))
        .route("/api/counts", get(|State(state)| async { tally(state, Tally::Now) }))
        .route("/api/totals", get(totals))
        .route("/api/heightmap.png", get(height_map));
    for (path, kind, which) in DOCUMENTS {
        let answer = move |State(state): State<AppState>| async move {
            match state.source.document(which) {
                Ok(text) => (StatusCode::OK, [(CONTENT_TYPE, kind)], text),
                Err(text) => (StatusCode::SERVICE_UNAVAILABLE, [(CONTENT_TYPE, kind)], text),
            }
        };
        router = router.route(path, get(answer));
    }
    for &(path, kind, text) in PAGES {
        // A dashboard may be part of another page, but a framed editor could be clicked unseen.
        let framing = (path == "/edit").then_some([(X_FRAME_OPTIONS, "DENY")]);
        router = router.route(path, get((framing, [(CONTENT_TYPE, kind)], text)));
    }
    let asking = |endpoint| move |State(state), request| ask(state, endpoint, request);
    for (path, endpoint) in QUESTIONS {
        router = router.route(path, get(asking(endpoint)));
    }
    let editing = Router::new()
        .route("/api/edit", get(asking(Endpoint::Shapes)).post(asking(Endpoint::Save)))
        .route("/api/edit/preview", post(asking(Endpoint::Preview)))
        .route_layer(from_fn_with_state(access.clone(), authorize_editing));
    editing
        .merge(router.layer(from_fn_with_state(access, authorize)))
        .layer(map_response(add_security_headers))
        .with_state(state)
}

/// Has the browser itself refuse any request to the outside.
async fn add_security_headers(response: Response) -> impl IntoResponse {
    let headers = [
        (CONTENT_SECURITY_POLICY, "default-src 'self'"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CACHE_CONTROL, "no-store"),
    ];
    (headers, response)
}

fn tally(state: AppState, which: Tally) -> Response {
    match state.source.tally(which) {
        Some(text) => ([(CONTENT_TYPE, JSON)], text).into_response(),
        None => refusal(StatusCode::SERVICE_UNAVAILABLE, "no frame yet"),
    }
}

/// A live run has its whole totals at hand. All else comes from the history.
async fn totals(State(state): State<AppState>, request: Request) -> Response {
    let is_whole =
        query_of(&request).iter().all(|(key, _)| !["from", "to", "every"].contains(&&**key));
    match state.source.tally(Tally::Totals).filter(|_| is_whole) {
        Some(text) => ([(CONTENT_TYPE, JSON)], text).into_response(),
        None => ask(state, Endpoint::Totals, request).await,
    }
}

async fn stream(State(state): State<AppState>) -> impl IntoResponse {
    let next = |mut events: broadcast::Receiver<Bytes>| async move {
        loop {
            match events.recv().await {
                Ok(event) => return Some((Ok::<_, Infallible>(event), events)),
                // A client that fell behind goes on from the present.
                Err(RecvError::Lagged(_)) => events = events.resubscribe(),
                Err(RecvError::Closed) => return None,
            }
        }
    };
    let events = futures_util::stream::unfold(state.events.subscribe(), next);
    ([(CONTENT_TYPE, "text/event-stream")], Body::from_stream(events))
}

async fn height_map(State(state): State<AppState>) -> Response {
    let Some(picture) = state.source.height_map() else {
        return StatusCode::SERVICE_UNAVAILABLE.into_response();
    };
    let extent = picture.extent_m.map(|edge_m| format!("{edge_m:.3}")).join(",");
    let headers = [
        (CONTENT_TYPE, "image/png".to_owned()),
        (HeaderName::from_static("pedway-extent"), extent),
        (HeaderName::from_static("pedway-frame"), picture.frame.to_string()),
    ];
    match encode(&picture) {
        Ok(png) => (headers, png).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

fn encode(picture: &HeightPicture) -> Result<Vec<u8>, png::EncodingError> {
    let (mut bytes, rows) = (Vec::new(), picture.heights_cm.len() / picture.columns.max(1));
    let mut encoder = png::Encoder::new(&mut bytes, picture.columns as u32, rows as u32);
    encoder.set_compression(png::Compression::Fastest);
    encoder.write_header()?.write_image_data(&picture.heights_cm)?;
    Ok(bytes)
}
