//! The server as a client on loopback sees it. The tests of the `pedway` binary drive the dashboard.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

use std::error::Error;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::time::Duration;

use pedway_server::{Access, DataSource, Document, HeightPicture, Server, ServerError};

const TOKEN: &str = "0123456789abcdef";

struct Names;

impl DataSource for Names {
    fn document(&self, which: Document) -> Result<String, String> {
        if which == Document::Health { Err("down".to_owned()) } else { Ok(format!("{which:?}")) }
    }

    fn height_map(&self) -> Option<HeightPicture> {
        None
    }
}

fn server(token: Option<&str>) -> Server {
    let access = Access::new("127.0.0.1:0".parse().unwrap(), token).unwrap();
    Server::start(access.bind().unwrap(), Arc::new(Names)).unwrap()
}

fn ask(server: &Server, path: &str, header: &str) -> BufReader<TcpStream> {
    let mut client = TcpStream::connect(server.address()).unwrap();
    client.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    // The server may hang up on a request before all of it is sent.
    client.write_all(format!("GET {path} HTTP/1.0\r\n{header}\r\n\r\n").as_bytes()).ok();
    BufReader::new(client)
}

fn status(server: &Server, path: &str, header: &str) -> u16 {
    let mut line = String::new();
    ask(server, path, header).read_line(&mut line).unwrap();
    line.split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn an_address_off_loopback_needs_a_token_that_is_hard_to_guess() {
    let open = "0.0.0.0:8080".parse().unwrap();
    assert!(matches!(Access::new(open, None), Err(ServerError::NoToken(_))));
    assert!(matches!(Access::new(open, Some("secret")), Err(ServerError::WeakToken)));
    assert!(Access::new(open, Some(TOKEN)).is_ok());
}

#[test]
fn an_address_in_use_gives_the_io_error_as_its_source() {
    let first = server(None);
    let error = Access::new(first.address(), None).unwrap().bind().err().unwrap();
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::AddrInUse);
}

#[test]
fn a_wrong_or_missing_token_is_refused_on_every_route() {
    let server = server(Some(TOKEN));
    for path in ["/", "/main.js", "/api/occupancy", "/api/stream", "/metrics"] {
        for wrong in ["A: b", "Authorization: Bearer 0123456789abcdeg", "Cookie: pedway_token="] {
            assert_eq!(status(&server, path, wrong), 401, "{path} {wrong}");
        }
        assert_eq!(status(&server, path, &format!("Authorization: Bearer {TOKEN}")), 200);
        assert_eq!(status(&server, path, &format!("Cookie: a=b; pedway_token={TOKEN}")), 200);
    }
    assert_eq!(status(&server, "/?token=wrong", "A: b"), 401);

    let mut welcome = String::new();
    ask(&server, &format!("/?token={TOKEN}"), "A: b").read_to_string(&mut welcome).unwrap();
    assert!(welcome.contains(" 303 ") && welcome.contains(&format!("pedway_token={TOKEN};")));
}

#[test]
fn without_a_token_only_loopback_names_are_served() {
    let server = server(None);
    for (host, expected) in [
        ("localhost:80", 200),
        ("127.0.0.1", 200),
        ("[::1]", 200),
        ("[::1]:80", 200),
        ("localhost.example", 403),
    ] {
        assert_eq!(status(&server, "/api/site", &format!("Host: {host}")), expected, "{host}");
    }
}

#[test]
fn what_is_not_there_yet_or_too_large_gets_its_own_status() {
    let server = server(None);
    assert_eq!(status(&server, "/api/health", "A: b"), 503);
    assert_eq!(status(&server, "/api/heightmap.png", "A: b"), 503);
    assert_eq!(status(&server, "/api/nothing", "A: b"), 404);
    assert_eq!(status(&server, "/", &format!("A: {}", "b".repeat(100 << 10))), 431);
}

#[test]
fn a_client_that_stops_reading_misses_events_and_holds_up_nobody() {
    const EVENTS: usize = 400;
    let server = server(None);
    let [mut stalled, mut prompt] = [(); 2].map(|()| ask(&server, "/api/stream", "A: b").lines());
    for client in [&mut stalled, &mut prompt] {
        client.find(|line| line.as_ref().unwrap().is_empty());
    }
    let next_number = |client: &mut std::io::Lines<_>| -> usize {
        let event = client.find_map(|line| line.ok().filter(|line| !line.is_empty())).unwrap();
        event.trim_start_matches("data:").trim().parse().unwrap()
    };
    // Far more than the sockets between them can hold.
    for number in 0..EVENTS {
        server.announce(|| format!("{number:<65000}"));
        assert_eq!(next_number(&mut prompt), number);
    }

    let mut expected = 0;
    while next_number(&mut stalled) == expected {
        expected += 1;
        server.announce(|| EVENTS.to_string());
    }
    assert!(expected < EVENTS, "everything was kept for the stalled client");
}
