//! What the agent does about two faults of Zenoh's TLS link.

use std::fs;
use std::process::Command;

use crate::grid::Grid;

const PLAYS: &str = "--camera=cam0 --credentials=keys/agent --from=crowd.mcap --loop";

#[test]
fn the_agent_reads_and_writes_its_link_on_one_thread() {
    let grid = Grid::new();
    let (service, agent) = (grid.serve(), grid.agent_with(PLAYS));
    service.wait_for_frames(0);
    let threads = fs::read_dir(format!("/proc/{}/task", agent.child.id())).unwrap().flatten();
    let names = threads.filter_map(|thread| fs::read_to_string(thread.path().join("comm")).ok());
    let on_link = names.filter(|name| name.starts_with("rx-") || name.starts_with("tx-"));
    assert_eq!(on_link.collect::<Vec<_>>(), ["tx-0\n"]);
    service.stop();
}

#[test]
fn a_service_is_reached_at_whichever_of_its_names_addresses_it_listens() {
    let mut grid = Grid::new();
    let port = grid.endpoint.to_string().rsplit(':').next().unwrap().to_owned();
    fs::write(grid.path("hosts"), "127.0.0.2 counter\n127.0.0.3 counter\n").unwrap();
    fs::write(grid.path("host.conf"), "multi on\n").unwrap();
    let script = format!(
        "mount --bind hosts /etc/hosts && export RESOLV_HOST_CONF=host.conf && \
         exec \"$0\" --connect=tls/counter:{port} {PLAYS}"
    );
    let mut command = Command::new("unshare");
    command.args(["-rm", "sh", "-c", &script, env!("CARGO_BIN_EXE_pedway-agent")]);
    let _agent = grid.agent_from(&mut command);

    for address in ["127.0.0.3", "127.0.0.2"] {
        grid.endpoint = format!("tls/{address}:{port}").parse().unwrap();
        let service = grid.serve();
        service.wait_for_frames(0);
        service.stop();
    }
}
