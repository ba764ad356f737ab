//! Zenoh's settings for each side of the link.

use std::panic::AssertUnwindSafe;
use std::path::Path;

use serde_json::{Value, json};

use crate::credentials::{AGENT, AUTHORITY_FILE, CERTIFICATE_FILE, KEY_FILE, SIGN};
use crate::error::CREDENTIALS_REMEDY;
use crate::keys::{CAMERA_KEY_PREFIX, DEVICE_KEY_PREFIX, OCCUPANCY_KEY};
use crate::{Endpoint, LinkError, Security};

/// The largest image, even if it does not compress. Zenoh drops a longer message as it arrives.
const MAX_MESSAGE_BYTES: usize = 3 * pedway_core::limits::MAX_IMAGE_SIDE.pow(2);

/// A peer that says nothing for this long is dropped, and a sender blocks no longer than this.
const LEASE_MS: u64 = 3000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Listen,
    Connect,
}

pub(crate) fn settings(
    side: Side,
    endpoints: &[Endpoint],
    security: &Security,
) -> Result<Value, LinkError> {
    endpoints.iter().try_for_each(|endpoint| security.check_endpoint(endpoint))?;
    let names = |endpoints: Vec<Endpoint>| endpoints.iter().map(Endpoint::to_string).collect();
    // Both lists are always given: by default a peer listens on every interface.
    let (listen, connect): (Vec<_>, Vec<_>) = match side {
        Side::Listen => (names(endpoints.to_vec()), vec![]),
        Side::Connect => {
            (vec![], names(endpoints.iter().flat_map(Endpoint::with_further_addresses).collect()))
        }
    };
    let mut settings = json!({
        "mode": "peer",
        "listen": { "endpoints": listen },
        "connect": {
            "endpoints": connect,
            "retry": { "period_init_ms": 200, "period_max_ms": 2000 },
        },
        "scouting": { "delay": 0, "multicast": { "enabled": false }, "gossip": { "enabled": false } },
        "transport": { "link": {
            "rx": { "max_message_size": MAX_MESSAGE_BYTES },
            "tx": { "lease": LEASE_MS, "queue": {
                "size": { "data": 16 },
                "congestion_control": { "block": { "wait_before_close": LEASE_MS * 1000 } },
            } },
        } },
    });
    let uses_tls = endpoints.iter().any(|endpoint| endpoint.is_tls);
    if let Some(folder) = security.credentials.as_deref().filter(|_| uses_tls) {
        settings["transport"]["link"]["tls"] = tls(side, folder)?;
        if side == Side::Listen {
            settings["access_control"] = access_by_role();
        }
    }
    Ok(settings)
}

fn tls(side: Side, folder: &Path) -> Result<Value, LinkError> {
    let file = |name: &str| {
        let path = folder.join(name);
        match std::fs::read(&path) {
            Ok(pem) if pem.windows(10).any(|start| start == b"-----BEGIN") => {
                Ok(path.display().to_string())
            }
            Ok(_) => {
                let cause = format!("is not a PEM file; {CREDENTIALS_REMEDY}");
                Err(LinkError::Credential { path, cause })
            }
            Err(it) => Err(LinkError::CredentialUnreadable { path, source: AssertUnwindSafe(it) }),
        }
    };
    let side = if side == Side::Listen { "listen" } else { "connect" };
    Ok(json!({
        "root_ca_certificate": file(AUTHORITY_FILE)?,
        format!("{side}_certificate"): file(CERTIFICATE_FILE)?,
        format!("{side}_private_key"): file(KEY_FILE)?,
        "enable_mtls": true,
        // The authority has signed one server only, whatever address it is reached by.
        "verify_name_on_connect": false,
    }))
}

/// The access control list: agents may only publish frames, and signs only receive counts. Plain
/// TCP has no roles to tell apart.
fn access_by_role() -> Value {
    let cameras = [CAMERA_KEY_PREFIX, DEVICE_KEY_PREFIX].map(|prefix| format!("{prefix}*"));
    let occupancy = [OCCUPANCY_KEY.to_owned()];
    let allow = |id: &str, message: &str, flow: &str, keys: &[String]| json!({ "id": id, "permission": "allow", "messages": [message], "flows": [flow], "key_exprs": keys });
    let (publish_frames, receive_counts) =
        (["frames wanted", "frames"], ["counts wanted", "counts"]);
    json!({
        "enabled": true,
        "default_permission": "deny",
        "rules": [
            allow(publish_frames[0], "declare_subscriber", "egress", &cameras),
            allow(publish_frames[1], "put", "ingress", &cameras),
            allow(receive_counts[0], "declare_subscriber", "ingress", &occupancy),
            allow(receive_counts[1], "put", "egress", &occupancy),
        ],
        "subjects": [
            { "id": AGENT, "cert_common_names": [AGENT] },
            { "id": SIGN, "cert_common_names": [SIGN] },
            { "id": "tcp", "link_protocols": ["tcp"] },
        ],
        "policies": [
            { "rules": publish_frames, "subjects": [AGENT, "tcp"] },
            { "rules": receive_counts, "subjects": [SIGN, "tcp"] },
        ],
    })
}
