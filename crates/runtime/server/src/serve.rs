//! The server's thread, and the limits that it puts on clients.

use std::net::SocketAddr;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::{Semaphore, broadcast, oneshot};

use crate::routes::{AppState, router};
use crate::{DataSource, Port, ServerError};

/// The most connections at once; a dashboard takes about four. It is well under the usual limit of
/// 1024 open files, which the dataset shares.
const MAX_CONNECTIONS: usize = 256;

/// Reading a request stops once this much has not completed its headers.
const MAX_REQUEST_BYTES: usize = 32 << 10;

/// How long a connection may take over a request, or stay idle.
pub(crate) const REQUEST_TIMEOUT: Duration = Duration::from_secs(10);

/// The most slow answers that are worked on at once.
const MAX_ANSWERS: usize = 4;

/// Events kept for a client that is behind: a second at 30 Hz.
const STREAM_BACKLOG: usize = 32;

/// A running server. Dropping it closes every connection.
pub struct Server {
    address: SocketAddr,
    events: broadcast::Sender<Bytes>,
    thread: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Server {
    /// Serves `source` at `port`. Fails if the system refuses the server's thread or its event
    /// loop.
    pub fn start(port: Port, source: Arc<dyn DataSource>) -> Result<Self, ServerError> {
        let Port { listener, address, access } = port;
        let failed = |cause| ServerError::Listen { address, cause };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(failed)?;
        let listener =
            runtime.block_on(async { TcpListener::from_std(listener) }).map_err(failed)?;

        let events = broadcast::Sender::new(STREAM_BACKLOG);
        let state = AppState {
            source,
            events: events.clone(),
            turns: Arc::new(Semaphore::new(MAX_ANSWERS)),
        };
        runtime.spawn(accept(listener, router(state, access)));
        let (shutdown, dropped) = oneshot::channel();
        let serve = move || {
            runtime.block_on(dropped).ok();
            // A report that is under way must not hold up a stop.
            runtime.shutdown_background();
        };
        let thread =
            std::thread::Builder::new().name("http".into()).spawn(serve).map_err(failed)?;
        Ok(Self { address, events, thread: Some((shutdown, thread)) })
    }

    /// Where it listens, with the port that the system chose if 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Sends one line of JSON to the clients of `/api/stream`, if there are any. It never waits.
    pub fn announce(&self, json: impl FnOnce() -> String) {
        if self.events.receiver_count() > 0 {
            self.events.send(format!("data: {}\n\n", json()).into()).ok();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((shutdown, thread)) = self.thread.take() {
            drop(shutdown);
            thread.join().ok();
        }
    }
}

async fn accept(listener: TcpListener, router: Router) {
    let permits = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(permit) = Arc::clone(&permits).acquire_owned().await {
        let Ok((socket, _)) = listener.accept().await else {
            // Out of files, most likely; trying again at once would only spin.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        socket.set_nodelay(true).ok();
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(REQUEST_TIMEOUT)
            .max_buf_size(MAX_REQUEST_BYTES)
            .serve_connection(TokioIo::new(socket), TowerToHyperService::new(router.clone()));
        tokio::spawn(async move {
            connection.await.ok();
            drop(permit);
        });
    }
}
