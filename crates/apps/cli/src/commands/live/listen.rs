//! The flags that say where the pages are served, and to whom.

use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, ToSocketAddrs};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pedway_service::{Access, Port};

use crate::output::usage_error;

const USUAL_ADDRESS: SocketAddr = SocketAddr::V4(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 8642));

#[derive(clap::Args)]
pub(super) struct Listen {
    /// Where to serve; off loopback this needs a token [default: 127.0.0.1:8642, or a free port]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    pub(super) listen: Option<SocketAddr>,
    /// A file that holds the token which every request must carry [default: $PEDWAY_TOKEN]
    #[arg(long, value_name = "FILE")]
    pub(super) token_file: Option<PathBuf>,
}

impl Listen {
    /// With `edit_token`, whoever has that may edit the site.
    pub(super) fn bind(&self, edit_token: Option<&str>) -> Result<Port> {
        let token = secret(self.token_file.as_deref(), "PEDWAY_TOKEN", "token")?;
        let origin =
            self.token_file.as_deref().map_or("PEDWAY_TOKEN".into(), Path::to_string_lossy);
        let access = |address| -> Result<Access> {
            // As wrong usage, which a service manager does not try again.
            let access = Access::new(address, token.as_deref()).map_err(|cause| match token {
                Some(_) => usage_error(format!("{origin}: {cause}")),
                None => usage_error(cause),
            })?;
            let Some(edit_token) = edit_token else { return Ok(access) };
            access
                .with_editing(edit_token)
                .map_err(|cause| usage_error(format!("--edit-token-file: {cause}")))
        };
        let bound = access(self.listen.unwrap_or(USUAL_ADDRESS))?.bind();
        match bound {
            Err(_) if self.listen.is_none() => Ok(access((Ipv4Addr::LOCALHOST, 0).into())?.bind()?),
            bound => Ok(bound?),
        }
    }
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let found = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    found.ok_or("give HOST:PORT, such as 127.0.0.1:8642")
}

/// What `file` holds, or else the environment's `variable`. `what` names it in an error.
pub(super) fn secret(file: Option<&Path>, variable: &str, what: &str) -> Result<Option<String>> {
    let from_environment = || std::env::var(variable).ok().filter(|it| !it.is_empty());
    Ok(file
        .map(|file| read_secret(file, what))
        .transpose()?
        .or_else(from_environment)
        .map(|it| it.trim().to_owned()))
}

pub(super) fn read_secret(file: &Path, what: &str) -> Result<String> {
    let read = || -> Result<String> {
        let mut bytes = Vec::new();
        std::fs::File::open(file)?
            .take(pedway_core::limits::MAX_LINE_BYTES as u64)
            .read_to_end(&mut bytes)?;
        Ok(pedway_core::text::decode(&bytes)?.trim().to_owned())
    };
    read().with_context(|| format!("{}: cannot read the {what}", file.display()))
}
