use std::collections::BTreeSet;
use std::error::Error;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use pedway_link::{
    Body, Endpoint, Header, LinkError, Listener, Security, Uplink, issue_credentials,
};

type Names = Arc<Mutex<BTreeSet<String>>>;

fn holding(folder: &Path) -> Security {
    Security { credentials: Some(folder.to_owned()), insecure_link: false }
}

fn free_endpoint(protocol: &str) -> Endpoint {
    let socket = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    format!("{protocol}/{}", socket.local_addr().unwrap()).parse().unwrap()
}

/// Lets each peer send frames and ask for counts. Gives who was heard, and who heard counts.
fn exchange(service: &Path, peers: &[(&'static str, &Path)]) -> [Vec<String>; 2] {
    let (endpoint, [heard, hearing]) = (free_endpoint("tls"), <[Names; 2]>::default());
    let listener = Listener::open(std::slice::from_ref(&endpoint), &holding(service)).unwrap();
    let names = Arc::clone(&heard);
    listener.on_message(move |name, _| _ = names.lock().unwrap().insert(name.into())).unwrap();
    let connect = |&(name, folder): &(&'static str, &Path)| {
        let uplink = Uplink::open(&endpoint, &holding(folder)).unwrap();
        let names = Arc::clone(&hearing);
        uplink.on_occupancy(move |_| _ = names.lock().unwrap().insert(name.into())).unwrap();
        (uplink.sender(name).unwrap(), uplink)
    };
    let peers: Vec<_> = peers.iter().map(connect).collect();

    // Goes on for a second after the rightful peers are through, so the others have their chance.
    let mut end = Instant::now() + Duration::from_secs(10);
    while Instant::now() < end {
        listener.publish_occupancy("{}").unwrap();
        peers.iter().for_each(|(sender, _)| sender.send(&Header::default(), Body::Stamp).unwrap());
        std::thread::sleep(Duration::from_millis(50));
        if [&heard, &hearing].iter().all(|names| !names.lock().unwrap().is_empty()) {
            end = end.min(Instant::now() + Duration::from_secs(1));
        }
    }
    [heard, hearing].map(|names| names.lock().unwrap().iter().cloned().collect())
}

#[test]
fn only_this_sites_agents_are_heard_and_only_its_signs_hear_counts() {
    let folder = tempfile::tempdir().unwrap();
    let [ours, theirs] = ["ours", "theirs"].map(|name| folder.path().join(name));
    issue_credentials(&ours).unwrap();
    issue_credentials(&theirs).unwrap();
    // Trusts our service, so that it is the service that must refuse.
    std::fs::copy(ours.join("agent/ca.pem"), theirs.join("agent/ca.pem")).unwrap();
    // Has our certificate but trusts another authority, so that it is the peer that must refuse.
    for name in ["cert.pem", "key.pem"] {
        std::fs::copy(ours.join("agent").join(name), theirs.join("sign").join(name)).unwrap();
    }

    let peers = [
        ("agent", &*ours.join("agent")),
        ("sign", &ours.join("sign")),
        ("foreign", &theirs.join("agent")),
        ("distrustful", &theirs.join("sign")),
        ("server", &ours.join("service")),
    ];
    assert_eq!(exchange(&ours.join("service"), &peers), [["agent"], ["sign"]]);
}

#[test]
fn a_sign_on_loopback_needs_no_certificate_beside_agents_that_do() {
    let (folder, endpoints) = (tempfile::tempdir().unwrap(), ["tls", "tcp"].map(free_endpoint));
    issue_credentials(folder.path()).unwrap();
    let listener = Listener::open(&endpoints, &holding(&folder.path().join("service"))).unwrap();
    let (sign, (heard, rows)) =
        (Uplink::open(&endpoints[1], &Security::default()).unwrap(), mpsc::channel());
    sign.on_occupancy(move |row| _ = heard.send(row.to_vec())).unwrap();
    let row = (0..200).find_map(|_| {
        listener.publish_occupancy("{}").unwrap();
        rows.recv_timeout(Duration::from_millis(50)).ok()
    });
    assert_eq!(row.unwrap(), b"{}");
}

#[test]
fn credentials_are_never_overwritten_and_a_wrong_folder_is_named() {
    let folder = tempfile::tempdir().unwrap();
    issue_credentials(folder.path()).unwrap();
    assert!(issue_credentials(folder.path()).unwrap_err().to_string().contains("exists"));

    let error =
        Uplink::open(&free_endpoint("tls"), &holding(folder.path())).err().unwrap().to_string();
    assert!(error.contains("ca.pem") && error.contains("one of the folders"), "{error}");
}

#[test]
fn credential_errors_can_be_matched_and_give_the_io_error_as_their_source() {
    fn io_kind(error: impl Error + UnwindSafe + RefUnwindSafe) -> io::ErrorKind {
        error.source().unwrap().downcast_ref::<io::Error>().unwrap().kind()
    }
    let folder = tempfile::tempdir().unwrap();
    issue_credentials(folder.path()).unwrap();
    let again = issue_credentials(folder.path()).unwrap_err();
    assert!(matches!(again, LinkError::CredentialsExist { path, .. } if path.ends_with("service")));

    let missing = Uplink::open(&free_endpoint("tls"), &holding(folder.path())).err().unwrap();
    assert!(matches!(missing, LinkError::CredentialUnreadable { .. }));
    assert_eq!(io_kind(missing), io::ErrorKind::NotFound);

    let in_a_file = issue_credentials(&folder.path().join("agent/ca.pem")).unwrap_err();
    assert!(matches!(in_a_file, LinkError::CredentialUnwritable { .. }));
    assert_eq!(io_kind(in_a_file), io::ErrorKind::NotADirectory);
}
