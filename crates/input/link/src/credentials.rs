//! A site's own certificate authority, and one certificate for each role.

use std::fs::{DirBuilder, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::panic::AssertUnwindSafe;
use std::path::Path;

use rcgen::{
    BasicConstraints, CertificateParams, DnType, ExtendedKeyUsagePurpose, IsCa, Issuer, KeyPair,
    KeyUsagePurpose,
};

use crate::LinkError;

pub(crate) const AUTHORITY_FILE: &str = "ca.pem";
pub(crate) const CERTIFICATE_FILE: &str = "cert.pem";
pub(crate) const KEY_FILE: &str = "key.pem";

/// Each role is a folder's name and its certificate's common name.
const SERVICE: &str = "service";
pub(crate) const AGENT: &str = "agent";
pub(crate) const SIGN: &str = "sign";

/// Writes the folders `service`, `agent` and `sign` into `folder`. Fails if it holds one of them
/// already, or cannot be written.
///
/// The authority's key is thrown away, so nobody can issue more. The certificates never expire,
/// since a camera's computer may wake up in 1970.
pub fn issue_credentials(folder: &Path) -> Result<(), LinkError> {
    let roles = [SERVICE, AGENT, SIGN];
    if let Some(path) = roles.iter().map(|role| folder.join(role)).find(|path| path.exists()) {
        return Err(LinkError::CredentialsExist { path });
    }
    let (authority, issued) = issue(roles)
        .map_err(|cause| LinkError::Credential { path: folder.into(), cause: cause.to_string() })?;
    for (role, [certificate, key]) in roles.iter().zip(&issued) {
        let files =
            [(AUTHORITY_FILE, &authority), (CERTIFICATE_FILE, certificate), (KEY_FILE, key)];
        let folder = folder.join(role);
        write_privately(&folder, files).map_err(|it| LinkError::CredentialUnwritable {
            path: folder,
            source: AssertUnwindSafe(it),
        })?;
    }
    Ok(())
}

/// The authority's certificate, then each role's certificate and key, as PEM.
fn issue(roles: [&str; 3]) -> Result<(String, Vec<[String; 2]>), rcgen::Error> {
    let mut authority = named("pedway site")?;
    authority.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    authority.key_usages = vec![KeyUsagePurpose::KeyCertSign];
    let authority_key = KeyPair::generate()?;
    let authority_pem = authority.self_signed(&authority_key)?.pem();
    let issuer = Issuer::new(authority, authority_key);

    let issue_role = |role: &str| {
        let (mut params, key) = (named(role)?, KeyPair::generate()?);
        // Only the service may be a server, so a stolen camera cannot pose as it.
        params.extended_key_usages = vec![match role {
            SERVICE => ExtendedKeyUsagePurpose::ServerAuth,
            _ => ExtendedKeyUsagePurpose::ClientAuth,
        }];
        Ok([params.signed_by(&key, &issuer)?.pem(), key.serialize_pem()])
    };
    Ok((authority_pem, roles.into_iter().map(issue_role).collect::<Result<_, rcgen::Error>>()?))
}

fn named(name: &str) -> Result<CertificateParams, rcgen::Error> {
    let mut params = CertificateParams::new(Vec::new())?;
    params.distinguished_name.push(DnType::CommonName, name);
    params.not_before = rcgen::date_time_ymd(1970, 1, 1);
    Ok(params)
}

fn write_privately(folder: &Path, files: [(&str, &String); 3]) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let mut private = OpenOptions::new();
    private.write(true).create_new(true).mode(0o600);
    files
        .iter()
        .try_for_each(|(name, pem)| private.open(folder.join(name))?.write_all(pem.as_bytes()))
}
