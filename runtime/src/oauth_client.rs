//! How this server names itself to an issuer.

use reqwest::RequestBuilder;

/// Basic authentication as RFC 6749, section 2.3.1, has it: each half is form-encoded first.
pub(crate) fn as_client(request: RequestBuilder, id: &str, secret: &str) -> RequestBuilder {
    let encoded = |text: &str| form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>();
    request.basic_auth(encoded(id), Some(encoded(secret)))
}
