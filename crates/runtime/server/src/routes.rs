//! What each path answers.

use std::convert::Infallible;
use std::sync::Arc;

use axum::Router;
use axum::body::{Body, Bytes};
use axum::extract::{RawQuery, State};
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderName, StatusCode};
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use tokio::sync::broadcast::{self, error::RecvError};

use crate::access::{Access, authorize};
use crate::{DataSource, Document, HeightPicture, Tally};

const JSON: &str = "application/json";
const SCRIPT: &str = "text/javascript; charset=utf-8";

const DOCUMENTS: [(&str, &str, Document); 6] = [
    ("/api/site", JSON, Document::Site),
    ("/api/occupancy", JSON, Document::Occupancy),
    ("/api/history", JSON, Document::History),
    ("/api/alerts", JSON, Document::Alerts),
    ("/api/health", JSON, Document::Health),
    ("/metrics", "text/plain; version=0.0.4; charset=utf-8", Document::Metrics),
];

const DASHBOARD: [(&str, &str, &str); 10] = [
    ("/", "text/html; charset=utf-8", include_str!("../dashboard/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("../dashboard/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("../dashboard/icon.svg")),
    ("/main.js", SCRIPT, include_str!("../dashboard/main.js")),
    ("/canvas.js", SCRIPT, include_str!("../dashboard/canvas.js")),
    ("/chart.js", SCRIPT, include_str!("../dashboard/chart.js")),
    ("/dom.js", SCRIPT, include_str!("../dashboard/dom.js")),
    ("/floor.js", SCRIPT, include_str!("../dashboard/floor.js")),
    ("/panels.js", SCRIPT, include_str!("../dashboard/panels.js")),
    ("/tallies.js", SCRIPT, include_str!("../dashboard/tallies.js")),
];

#[derive(Clone)]
pub(crate) struct AppState {
    pub(crate) source: Arc<dyn DataSource>,
    pub(crate) events: broadcast::Sender<Bytes>,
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
    for (path, kind, text) in DASHBOARD {
        router = router.route(path, get(([(CONTENT_TYPE, kind)], text)));
    }
    router
        .layer(from_fn_with_state(access, authorize))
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

async fn totals(State(state): State<AppState>, RawQuery(query): RawQuery) -> Response {
    let mut keys = query.iter().flat_map(|it| it.split('&')).filter_map(|it| it.split('=').next());
    // The whole run's totals must not pass for those of a range.
    if keys.any(|key| ["from", "to", "every"].contains(&key)) {
        let cause = "only the whole run's totals are served; `pedway measure` divides them by time";
        return refusal(StatusCode::BAD_REQUEST, cause);
    }
    tally(state, Tally::Totals)
}

fn refusal(status: StatusCode, cause: &'static str) -> Response {
    (status, [(CONTENT_TYPE, JSON)], format!(r#"{{"error":"{cause}"}}"#)).into_response()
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
