//! [`OAuth`]: which issuers a server trusts, and what it asks of their tokens.

use super::introspection::Introspection;

/// Accepts access tokens from one authorization server, or from several.
#[derive(Clone, Debug)]
#[must_use]
pub struct OAuth {
    /// Never empty.
    pub(super) issuers: Vec<String>,
    pub(super) resource: String,
    pub(super) audience: Option<String>,
    pub(super) jwks_url: Option<String>,
    pub(super) ca: Option<Vec<u8>>,
    pub(super) scopes: Vec<String>,
    pub(super) scope_claims: Vec<String>,
    pub(super) client_ids: Vec<String>,
    pub(super) other_audiences: Vec<String>,
    /// Each as a scope and one that its holder has too.
    pub(super) implied: Vec<(String, String)>,
    pub(super) steps_up: bool,
    pub(super) introspection: Option<Introspection>,
}

impl OAuth {
    /// `issuer` is the tokens' exact `iss`. `resource` is this server's URL as clients know it,
    /// such as `https://mcp.example.com/mcp`.
    pub fn new(issuer: impl Into<String>, resource: impl Into<String>) -> Self {
        Self {
            issuers: vec![issuer.into()],
            resource: resource.into(),
            audience: None,
            jwks_url: None,
            ca: None,
            scopes: Vec::new(),
            scope_claims: Vec::new(),
            client_ids: Vec::new(),
            other_audiences: Vec::new(),
            implied: Vec::new(),
            steps_up: false,
            introspection: None,
        }
    }

    /// Accepts tokens from a further issuer too. Its metadata says where its keys are.
    ///
    /// Two issuers may give out the same `sub`, so bind `claim:iss` too where you bind `claim:sub`.
    pub fn issuer(mut self, issuer: impl Into<String>) -> Self {
        self.issuers.push(issuer.into());
        self
    }

    /// Sets the `aud` that tokens must have. The default is the resource.
    pub fn audience(mut self, audience: impl Into<String>) -> Self {
        self.audience = Some(audience.into());
        self
    }

    /// Accepts tokens with this `aud` too.
    pub fn other_audience(mut self, audience: impl Into<String>) -> Self {
        self.other_audiences.push(audience.into());
        self
    }

    /// With `true`, lists the tools whose scopes a caller lacks. A call of one then has the client ask for them.
    pub fn step_up(self, enabled: bool) -> Self {
        Self { steps_up: enabled, ..self }
    }

    /// Gives whoever has `scope` the scope `implied` too, and all that this implies in turn.
    pub fn implies(mut self, scope: impl Into<String>, implied: impl Into<String>) -> Self {
        self.implied.push((scope.into(), implied.into()));
        self
    }

    /// Accepts tokens that are no JWTs, by asking the first issuer about them.
    pub fn introspection(self, introspection: Introspection) -> Self {
        Self { introspection: Some(introspection), ..self }
    }

    /// Adds a scope for clients to ask the issuer for, such as Entra's `api://app/mcp.read`.
    ///
    /// These are published, and named in a 401. By default the tools' own scopes are published.
    pub fn scope(mut self, scope: impl Into<String>) -> Self {
        self.scopes.push(scope.into());
        self
    }

    /// Adds a claim that holds a caller's scopes, such as `roles` or `realm_access.roles`.
    ///
    /// The claims that are added replace the default, `scope` and `scp`.
    pub fn scope_claim(mut self, claim: impl Into<String>) -> Self {
        self.scope_claims.push(claim.into());
        self
    }

    /// Accepts an access token that has no `aud` if this is its `client_id`, as with Cognito.
    pub fn client_id(mut self, id: impl Into<String>) -> Self {
        self.client_ids.push(id.into());
        self
    }

    /// Sets where the first issuer's keys are. By default the issuer's metadata says.
    pub fn jwks_url(mut self, url: impl Into<String>) -> Self {
        self.jwks_url = Some(url.into());
        self
    }

    /// Trusts the certificates of a PEM file's content when it fetches the keys.
    pub fn ca_certificates(mut self, pem: &[u8]) -> Self {
        self.ca = Some(pem.to_vec());
        self
    }
}
