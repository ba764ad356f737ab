//! Access control: the listening address, the tokens, and the checks of `Host` and `Origin`.

use std::net::{IpAddr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use crate::ServerError;
use crate::questions::refusal;

const COOKIE: &str = "pedway_token=";

/// The longest that browsers keep a cookie.
const COOKIE_SECS: u32 = 400 * 24 * 3600;

/// An address to listen on, and the token that guards it.
#[derive(Clone)]
pub struct Access {
    address: SocketAddr,
    token: Option<Arc<str>>,
    edit_token: Option<Arc<str>>,
}

/// A socket that is bound, and is not served yet.
pub struct Port {
    pub(crate) listener: TcpListener,
    pub(crate) address: SocketAddr,
    pub(crate) access: Access,
}

impl Access {
    /// Pairs an address with its token. Fails if an address off loopback has no token, or the token
    /// is not 16 to 256 characters that are safe in a URL.
    pub fn new(address: SocketAddr, token: Option<&str>) -> Result<Self, ServerError> {
        if token.is_none() && !address.ip().is_loopback() {
            return Err(ServerError::NoToken(address));
        }
        Ok(Self { address, token: token.map(checked).transpose()?, edit_token: None })
    }

    /// Lets whoever has `token` edit the site. Fails if it is weak, or is the token for viewing.
    pub fn with_editing(self, token: &str) -> Result<Self, ServerError> {
        if self.token.as_deref() == Some(token) {
            return Err(ServerError::SameToken);
        }
        Ok(Self { edit_token: Some(checked(token)?), ..self })
    }

    /// Binds the socket, so that a clash shows before any other work is done. Fails if the address
    /// is in use or not allowed.
    pub fn bind(self) -> Result<Port, ServerError> {
        let bind = || {
            let listener = TcpListener::bind(self.address)?;
            listener.set_nonblocking(true)?;
            Ok(Port { address: listener.local_addr()?, listener, access: self.clone() })
        };
        bind().map_err(|cause| ServerError::Listen { address: self.address, cause })
    }
}

fn checked(token: &str) -> Result<Arc<str>, ServerError> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._~+/=".contains(c);
    let is_strong = (16..=256).contains(&token.len()) && token.chars().all(is_plain);
    is_strong.then(|| token.into()).ok_or(ServerError::WeakToken)
}

/// The token counts only in a header, which a browser never adds by itself and another origin's page
/// cannot set.
pub(crate) async fn authorize_editing(
    State(access): State<Access>,
    request: Request,
    next: Next,
) -> Response {
    let Some(token) = access.edit_token else {
        return refusal(
            StatusCode::FORBIDDEN,
            "editing is off; start the run with --edit-token-file",
        );
    };
    if is_from_elsewhere(&request) {
        return refusal(StatusCode::FORBIDDEN, "only pedway's own page may edit");
    }
    if !bearers(&request).any(|offer| offer.as_bytes().ct_eq(token.as_bytes()).into()) {
        let refusal = refusal(
            StatusCode::UNAUTHORIZED,
            "give the token for editing; that for viewing cannot edit",
        );
        return ([(header::WWW_AUTHENTICATE, "Bearer")], refusal).into_response();
    }
    next.run(request).await
}

/// A browser's own verdict comes first, as a proxy may have changed the `Host`.
fn is_from_elsewhere(request: &Request) -> bool {
    if let Some(site) = header_values(request, HeaderName::from_static("sec-fetch-site")).next() {
        return site != "same-origin";
    }
    let host = header_values(request, header::HOST).next();
    header_values(request, header::ORIGIN)
        .any(|origin| origin.split_once("://").is_none_or(|it| Some(it.1) != host))
}

pub(crate) async fn authorize(
    State(access): State<Access>,
    request: Request,
    next: Next,
) -> Response {
    let Some(token) = access.token else {
        // Without this, a web page could read the API by pointing its own name at 127.0.0.1.
        if !header_values(&request, header::HOST).all(is_loopback_host) {
            let refusal = "without a token, only localhost and loopback addresses are served\n";
            return (StatusCode::FORBIDDEN, refusal).into_response();
        }
        return next.run(request).await;
    };
    let is_right = |offer: &str| bool::from(offer.as_bytes().ct_eq(token.as_bytes()));
    let in_link = request.uri().query().and_then(|query| query.strip_prefix("token="));
    if request.uri().path() == "/" && in_link.is_some_and(is_right) {
        return set_token_cookie(&token);
    }
    if offered_tokens(&request).any(is_right) {
        return next.run(request).await;
    }
    let refusal = "send `Authorization: Bearer TOKEN`, or open /?token=TOKEN in a browser\n";
    (StatusCode::UNAUTHORIZED, [(header::WWW_AUTHENTICATE, "Bearer")], refusal).into_response()
}

/// Moves the token from the address bar of a wall display into a cookie.
fn set_token_cookie(token: &str) -> Response {
    let cookie = format!("{COOKIE}{token}; Max-Age={COOKIE_SECS}; HttpOnly; SameSite=Lax");
    (StatusCode::SEE_OTHER, [(header::SET_COOKIE, &*cookie), (header::LOCATION, ".")])
        .into_response()
}

fn bearers(request: &Request) -> impl Iterator<Item = &str> {
    let schemes =
        header_values(request, header::AUTHORIZATION).filter_map(|value| value.split_once(' '));
    schemes.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token)
}

fn offered_tokens(request: &Request) -> impl Iterator<Item = &str> {
    let cookies = header_values(request, header::COOKIE).flat_map(|value| value.split(';'));
    bearers(request).chain(cookies.filter_map(|it| it.trim().strip_prefix(COOKIE)))
}

fn header_values(request: &Request, name: HeaderName) -> impl Iterator<Item = &str> {
    request.headers().get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default())
}

fn is_loopback_host(host: &str) -> bool {
    let is_port = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let name =
        host.rsplit_once(':').filter(|(_, port)| is_port(port)).map_or(host, |(name, _)| name);
    let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
    name.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}
