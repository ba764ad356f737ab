//! Access control: the listening address, the bearer token and the check of the `Host` header.

use std::net::{IpAddr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use crate::ServerError;

const COOKIE: &str = "pedway_token=";

/// The longest that browsers keep a cookie.
const COOKIE_SECS: u32 = 400 * 24 * 3600;

/// An address to listen on, and the token that guards it.
#[derive(Clone)]
pub struct Access {
    address: SocketAddr,
    token: Option<Arc<str>>,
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
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._~+/=".contains(c);
        match token {
            None if !address.ip().is_loopback() => Err(ServerError::NoToken(address)),
            Some(token) if !(16..=256).contains(&token.len()) || !token.chars().all(is_plain) => {
                Err(ServerError::WeakToken)
            }
            _ => Ok(Self { address, token: token.map(Arc::from) }),
        }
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

fn offered_tokens(request: &Request) -> impl Iterator<Item = &str> {
    let schemes =
        header_values(request, header::AUTHORIZATION).filter_map(|value| value.split_once(' '));
    let bearers = schemes.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
    let cookies = header_values(request, header::COOKIE).flat_map(|value| value.split(';'));
    bearers.map(|(_, token)| token).chain(cookies.filter_map(|it| it.trim().strip_prefix(COOKIE)))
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
