//! Zenoh's threads, which only the process's environment can set.

// Setting a variable is a call into the C library, unsound while another thread reads one.
#![allow(unsafe_code)]

const VARIABLE: &str = "ZENOH_RUNTIME";
const ONE_THREAD: &str = "(rx: (handover: tx), tx: (worker_threads: 1))";

/// Makes Zenoh read and write its links on one thread, unless the user has set its threads.
///
/// Zenoh 1.10 lets its reading and its writing thread use one TLS stream with no lock between them.
/// When they meet the connection breaks and is made anew, and the frames under way are lost.
///
/// # Safety
/// No other thread may be running, so call it first in `main`.
pub unsafe fn use_one_link_thread() {
    if std::env::var_os(VARIABLE).is_none() {
        // SAFETY: the caller has no other thread.
        unsafe { std::env::set_var(VARIABLE, ONE_THREAD) };
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::process::Command;
    use std::sync::mpsc;
    use std::time::Duration;

    use pedway_testkit::eventually;
    use zenoh::qos::CongestionControl;
    use zenoh::{Session, Wait};

    use super::*;
    use crate::config::{Side, settings};
    use crate::{Security, issue_credentials};

    const MESSAGES: u32 = 10_000;

    /// Both ends of a TLS link, without the roles that keep traffic to one direction.
    fn sessions(folder: &Path) -> [Session; 2] {
        issue_credentials(folder).unwrap();
        let address = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let endpoints = [format!("tls/{address}").parse().unwrap()];
        [(Side::Listen, "service"), (Side::Connect, "agent")].map(|(side, role)| {
            let credentials = Some(folder.join(role));
            let mut settings =
                settings(side, &endpoints, &Security { credentials, insecure_link: false })
                    .unwrap();
            settings["access_control"] = serde_json::json!({ "enabled": false });
            zenoh::open(zenoh::Config::from_json5(&settings.to_string()).unwrap()).wait().unwrap()
        })
    }

    /// Sends numbered messages, and asserts that they all arrive in order.
    fn assert_carried(from: &Session, to: &Session, key: &'static str) {
        let (arrived, numbers) = mpsc::channel();
        let subscriber = to.declare_subscriber(key).callback(move |sample| {
            arrived
                .send(u32::from_le_bytes(*sample.payload().to_bytes().first_chunk().unwrap()))
                .ok();
        });
        let _subscriber = subscriber.wait().unwrap();
        let publisher = from.declare_publisher(key).congestion_control(CongestionControl::Block);
        let publisher = publisher.express(true).wait().unwrap();
        eventually("the link", || {
            publisher.matching_status().wait().unwrap().matching().then_some(())
        });
        for number in 0..MESSAGES {
            publisher.put(number.to_le_bytes().repeat(256)).wait().unwrap();
        }
        for number in 0..MESSAGES {
            assert_eq!(numbers.recv_timeout(Duration::from_secs(20)), Ok(number));
        }
    }

    /// With `ZENOH_RUNTIME='()'`, which is Zenoh's default, this shows the fault.
    #[test]
    fn on_one_thread_a_tls_link_that_is_busy_both_ways_loses_nothing() {
        if std::env::var_os(VARIABLE).is_none() {
            let test = std::thread::current().name().unwrap().to_owned();
            let mut again = Command::new(std::env::current_exe().unwrap());
            let output = again.args([&test, "--exact"]).env(VARIABLE, ONE_THREAD).output().unwrap();
            let report = String::from_utf8_lossy(&output.stdout);
            return assert!(output.status.success() && report.contains("1 passed"), "{report}");
        }
        // The credentials are read only when the link is made, which is after the sessions open.
        let folder = tempfile::tempdir().unwrap();
        let [service, agent] = sessions(folder.path());
        std::thread::scope(|scope| {
            scope.spawn(|| assert_carried(&agent, &service, "up"));
            assert_carried(&service, &agent, "down");
        });
    }
}
