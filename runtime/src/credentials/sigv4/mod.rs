//! Signs requests with AWS Signature Version 4.

mod keys;

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use aws_sigv4::http_request::{SignableBody, SignableRequest, SigningSettings, sign};
use aws_sigv4::sign::v4::SigningParams;
use http::HeaderValue;
use http::header::{CONTENT_TYPE, HOST};

use super::faults::NOT_SENT;
use crate::call::middleware::Pending;
use crate::http_executor::Signer;
use crate::token_cache::{Cache, Key};
use crate::{Error, HttpExecutor};

/// How long keys are kept. AWS hands out new ones at least five minutes before the old ones end.
const KEPT_FOR: Duration = Duration::from_secs(60);

/// Signs requests for an API that uses IAM, such as AppSync.
///
/// The keys come from `AWS_ACCESS_KEY_ID` and its like, else from the shared credentials file, else from the role of an
/// ECS task or an EKS pod identity. They are read again each minute.
#[derive(Clone)]
#[must_use = "give it to `HttpExecutor::aws_sigv4`"]
pub struct AwsSigV4 {
    region: String,
    service: String,
    fetch: Arc<dyn Fn() -> Pending<'static, AwsKeys> + Send + Sync>,
    cache: Arc<Cache<AwsKeys>>,
}

/// What [`AwsSigV4`] signs with.
#[derive(Clone)]
#[must_use]
pub struct AwsKeys(aws_credential_types::Credentials);

impl AwsKeys {
    /// Takes the keys, with the session token that temporary ones have.
    pub fn new(access_key_id: impl Into<String>, secret_access_key: impl Into<String>, token: Option<String>) -> Self {
        Self(aws_credential_types::Credentials::new(access_key_id, secret_access_key, token, None, "mcp-codegen"))
    }
}

impl AwsSigV4 {
    /// Signs for AppSync in this region, such as `eu-west-1`.
    pub fn new(region: impl Into<String>) -> Self {
        let fetch = Arc::new(|| Box::pin(keys::find()) as Pending<'static, AwsKeys>);
        Self { region: region.into(), service: "appsync".to_owned(), fetch, cache: Arc::default() }
    }

    /// Signs for another service, such as `execute-api` or `lambda`.
    pub fn service(self, service: impl Into<String>) -> Self {
        Self { service: service.into(), ..self }
    }

    /// Takes the keys from your own source, such as the AWS SDK's provider chain.
    pub fn keys<F>(self, fetch: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<AwsKeys, Error>> + Send + 'static,
    {
        Self { fetch: Arc::new(move || Box::pin(fetch())), cache: Arc::default(), ..self }
    }
}

impl HttpExecutor {
    /// Signs each request, and each retry of it, for an API that uses IAM.
    pub fn aws_sigv4(mut self, signer: AwsSigV4) -> Self {
        self.signer = Some(Arc::new(signer));
        self
    }
}

impl Signer for AwsSigV4 {
    /// It signs the host and the content type, and no header that a proxy may rewrite.
    fn sign<'a>(&'a self, request: &'a mut reqwest::Request) -> Pending<'a, ()> {
        Box::pin(async move {
            let keys = self.cache.get(Key::default(), || async { Ok(((self.fetch)().await?, KEPT_FOR)) }).await?;
            let identity = keys.value.0.into();
            let parameters = SigningParams::builder().identity(&identity).region(&self.region).name(&self.service);
            let parameters = parameters.time(SystemTime::now()).settings(SigningSettings::default()).build().ok();
            // Without a `Host` header, the URL's host is signed.
            let names = [CONTENT_TYPE, HOST];
            let headers =
                names.iter().filter_map(|name| Some((name.as_str(), request.headers().get(name)?.to_str().ok()?)));
            let body = SignableBody::Bytes(request.body().and_then(reqwest::Body::as_bytes).unwrap_or_default());
            let signable = SignableRequest::new(request.method().as_str(), request.url().as_str(), headers, body);
            let signed = signable
                .ok()
                .zip(parameters)
                .and_then(|(signable, parameters)| sign(signable, &parameters.into()).ok());
            let (headers, _) = signed.ok_or_else(cannot_sign)?.into_parts().0.into_parts();
            for header in headers {
                let mut value = HeaderValue::from_str(header.value()).map_err(|_| cannot_sign())?;
                value.set_sensitive(header.name() != "x-amz-date");
                request.headers_mut().insert(header.name(), value);
            }
            Ok(())
        })
    }
}

impl std::fmt::Debug for AwsSigV4 {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("AwsSigV4").field("region", &self.region).field("service", &self.service).finish_non_exhaustive()
    }
}

impl std::fmt::Debug for AwsKeys {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("AwsKeys").finish_non_exhaustive()
    }
}

fn cannot_sign() -> Error {
    Error::upstream(format!("The request cannot be signed: a key or the region is not plain text. {NOT_SENT}"))
}
