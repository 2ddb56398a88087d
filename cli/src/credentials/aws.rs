//! Finds the region and the keys that requests to AWS are signed with.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use aws_config::Region;
use aws_config::ecs::EcsCredentialsProvider;
use aws_config::environment::EnvironmentVariableCredentialsProvider;
use aws_config::imds::credentials::ImdsCredentialsProvider;
use aws_config::meta::credentials::CredentialsProviderChain;
use aws_config::profile::ProfileFileCredentialsProvider;
use aws_config::provider_config::ProviderConfig;
use aws_config::web_identity_token::WebIdentityTokenCredentialsProvider;
use aws_credential_types::Credentials;
use aws_credential_types::credential_fn::provide_credentials_fn;
use aws_credential_types::provider::ProvideCredentials;
use aws_credential_types::provider::error::CredentialsError;
use mcp_codegen_definitions::text::excerpt;
use mcp_codegen_runtime::{AwsKeys, AwsSigV4, Error, ErrorKind};
use tokio::sync::Mutex;

use super::expanded;
use crate::apply::Apply;
use crate::config::CredentialsConfig;
use crate::faults;

/// Temporary keys are replaced this long before they end.
const MARGIN: Duration = Duration::from_secs(300);
const INSTANCE_METADATA: &str = "Ec2InstanceMetadata";
const NOT_ASKED: &str = "an EC2 instance's role is used only with `instance-metadata = true`";

pub(super) fn signer(config: &CredentialsConfig, url: &str) -> Result<AwsSigV4> {
    let in_environment = || ["AWS_REGION", "AWS_DEFAULT_REGION"].iter().find_map(|name| std::env::var(name).ok());
    let region = expanded(config.region.as_ref())?.or_else(|| region_in(url)).or_else(in_environment);
    let region = region.ok_or_else(|| faults::credentials_lack("region"))?;
    let asks_the_instance = config.instance_metadata == Some(true);
    let source = Arc::new(Source { region: region.clone(), asks_the_instance, last: Mutex::default() });
    Ok(AwsSigV4::new(region).apply(&config.service, AwsSigV4::service).keys(move || Arc::clone(&source).keys()))
}

/// The last label of an AWS host that has the form of `eu-west-1` or `us-gov-east-1`.
fn region_in(url: &str) -> Option<String> {
    let url = reqwest::Url::parse(url).ok()?;
    let host = url.host_str()?;
    let (start, _) = host.split_once(".amazonaws.com").or_else(|| host.split_once(".on.aws"))?;
    let is_a_region = |label: &&str| {
        label.rsplit_once('-').is_some_and(|(area, number)| area.contains('-') && number.parse::<u8>().is_ok())
    };
    start.rsplit('.').find(is_a_region).map(str::to_owned)
}

struct Source {
    region: String,
    asks_the_instance: bool,
    last: Mutex<Option<Credentials>>,
}

impl Source {
    async fn keys(self: Arc<Self>) -> Result<AwsKeys, Error> {
        let mut last = self.last.lock().await;
        let lasts = |keys: &Credentials| keys.expiry().is_some_and(|end| end > SystemTime::now() + MARGIN);
        let keys = match last.take().filter(lasts) {
            Some(keys) => keys,
            // A new chain reads the files again, which something else may keep fresh.
            None => self.chain().provide_credentials().await.map_err(|error| self.no_keys(&error))?,
        };
        let keys = last.insert(keys);
        Ok(AwsKeys::new(keys.access_key_id(), keys.secret_access_key(), keys.session_token().map(str::to_owned)))
    }

    /// The SDK's own order. Its default chain cannot be kept from asking for instance metadata.
    fn chain(&self) -> CredentialsProviderChain {
        let config = ProviderConfig::without_region().with_region(Some(Region::new(self.region.clone())));
        let mut profile = ProfileFileCredentialsProvider::builder().configure(&config);
        if !self.asks_the_instance {
            let refuse = provide_credentials_fn(|| async { Err(CredentialsError::invalid_configuration(NOT_ASKED)) });
            profile = profile.with_custom_provider(INSTANCE_METADATA, refuse);
        }
        let instance = self.asks_the_instance.then(|| ImdsCredentialsProvider::builder().configure(&config).build());
        CredentialsProviderChain::first_try("Environment", EnvironmentVariableCredentialsProvider::new())
            .or_else("Profile", profile.build())
            .or_else("WebIdentityToken", WebIdentityTokenCredentialsProvider::builder().configure(&config).build())
            .or_else("EcsContainer", EcsCredentialsProvider::builder().configure(&config).build())
            .apply(instance, |chain, instance| chain.or_else(INSTANCE_METADATA, instance))
    }

    fn no_keys(&self, error: &CredentialsError) -> Error {
        let causes = std::iter::successors(Some(error as &dyn std::error::Error), |&own| own.source());
        let cause = causes.last().map(ToString::to_string).unwrap_or_default();
        // What a `credential_process` printed may be secret.
        let cause = excerpt(cause.split("Stderr").next().unwrap_or_default().trim_end_matches([' ', '.']), 300);
        let hint = if self.asks_the_instance || cause == NOT_ASKED { String::new() } else { format!("; {NOT_ASKED}") };
        let advice = "Set them up as for the AWS CLI";
        let message =
            format!("There are no AWS credentials to sign with: {cause}. {advice}{hint}. Nothing was sent to the API.");
        Error::new(ErrorKind::Upstream, message)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_region_is_read_from_each_form_of_host() {
        for (host, region) in [
            ("id.appsync-api.eu-west-1.amazonaws.com", Some("eu-west-1")),
            ("vpce-0a-1.appsync-api.eu-west-1.vpce.amazonaws.com", Some("eu-west-1")),
            ("id.execute-api.us-gov-east-1.amazonaws.com", Some("us-gov-east-1")),
            ("id.appsync-api.cn-north-1.amazonaws.com.cn", Some("cn-north-1")),
            ("id.lambda-url.ap-south-2.on.aws", Some("ap-south-2")),
            ("eu-west-1.example.com/a.us-east-1.amazonaws.com", None),
        ] {
            assert_eq!(super::region_in(&format!("https://{host}/graphql")).as_deref(), region, "{host}");
        }
    }
}
