//! Passes requests with a query or a body to the source, off the thread that all clients share.

use axum::body::to_bytes;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use tokio::time::timeout;

use crate::routes::{AppState, JSON};
use crate::serve::REQUEST_TIMEOUT;
use crate::{Answer, Endpoint, Question};

/// As much as a site file may hold.
const MAX_BODY_BYTES: usize = 1 << 20;

pub(crate) fn query_of(request: &Request) -> Vec<(String, String)> {
    form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes())
        .into_owned()
        .collect()
}

pub(crate) async fn ask(state: AppState, endpoint: Endpoint, request: Request) -> Response {
    let query = query_of(&request);
    let Ok(Ok(body)) =
        timeout(REQUEST_TIMEOUT, to_bytes(request.into_body(), MAX_BODY_BYTES)).await
    else {
        return refusal(
            StatusCode::PAYLOAD_TOO_LARGE,
            "the body is over 1 MiB, or came too slowly",
        );
    };
    // Each client waits for its answer, so the limit on connections also bounds this queue.
    let turn = state.turns.acquire_owned().await;
    let answer =
        move || (turn, state.source.answer(&Question { endpoint, query, body: body.into() })).1;
    match tokio::task::spawn_blocking(answer).await {
        Ok(Some(Answer::Json(text))) => ([(CONTENT_TYPE, JSON)], text).into_response(),
        Ok(Some(Answer::Download { name, kind, text })) => {
            let saving = format!("attachment; filename=\"{name}\"");
            ([(CONTENT_TYPE, kind), (CONTENT_DISPOSITION, &saving)], text).into_response()
        }
        Ok(Some(Answer::Refusal(status, cause))) => refusal(
            StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR),
            &cause,
        ),
        Ok(None) => refusal(StatusCode::NOT_FOUND, "this server has no such answer"),
        Err(_) => refusal(StatusCode::INTERNAL_SERVER_ERROR, "the answer failed; the log says why"),
    }
}

pub(crate) fn refusal(status: StatusCode, cause: &str) -> Response {
    (status, [(CONTENT_TYPE, JSON)], serde_json::json!({ "error": cause }).to_string())
        .into_response()
}
