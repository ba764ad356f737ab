//! Whose certificates are believed.

use std::path::Path;
use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};

use crate::NotifyError;

/// The authorities that may sign a receiver's certificate.
#[derive(Clone, Debug)]
pub struct Trust(pub(crate) Vec<CertificateDer<'static>>);

impl Trust {
    /// The system's authorities, and those in the PEM file `also`. It fails if that holds none.
    pub fn new(also: Option<&Path>) -> Result<Self, NotifyError> {
        let mut roots = rustls_native_certs::load_native_certs().certs;
        if let Some(path) = also {
            let refuse = |cause: String| NotifyError::Certificates { path: path.to_owned(), cause };
            let own = CertificateDer::pem_file_iter(path)
                .and_then(Iterator::collect::<Result<Vec<_>, _>>);
            let own = own.map_err(|cause| refuse(cause.to_string()))?;
            if own.is_empty() {
                return Err(refuse("holds no certificate".to_owned()));
            }
            roots.extend(own);
        }
        Ok(Self(roots))
    }

    pub(crate) fn client_config(&self) -> ClientConfig {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(self.0.iter().cloned());
        let versions =
            ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions();
        versions
            .expect("ring has the default versions")
            .with_root_certificates(roots)
            .with_no_client_auth()
    }
}

#[allow(deprecated, reason = "the link has ring already, and its successor takes minutes to build")]
pub(crate) fn provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}
