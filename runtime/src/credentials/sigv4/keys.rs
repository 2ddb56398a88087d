//! Finds AWS keys where AWS's own tools look. The SDK's chain finds more, but takes minutes to compile.

use std::path::PathBuf;
use std::time::Duration;

use http::header::AUTHORIZATION;
use reqwest::Client;
use serde_json::Value;

use super::AwsKeys;
use crate::Error;
use crate::credentials::faults::NOT_SENT;
use crate::http_executor::client::{cause, parse_url, read_body, trusted_url};

const ECS_AGENT: &str = "169.254.170.2";
/// The agents of ECS and of EKS Pod Identity, which speak plain HTTP.
const AGENTS: [&str; 3] = [ECS_AGENT, "169.254.170.23", "[fd00:ec2::23]"];
const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_REPLY_BYTES: usize = 1 << 16;

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

pub(super) async fn find() -> Result<AwsKeys, Error> {
    if let Some(keys) = named(|name| variable(&name.to_uppercase())).or_else(in_file) {
        return Ok(keys);
    }
    let relative = variable("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI").map(|path| format!("http://{ECS_AGENT}{path}"));
    match relative.or_else(|| variable("AWS_CONTAINER_CREDENTIALS_FULL_URI")) {
        Some(url) => of_container(&url).await.map_err(|cause| no_aws_keys(&cause)),
        None => Err(no_aws_keys("the environment and the shared credentials file have none")),
    }
}

fn named(value: impl Fn(&str) -> Option<String>) -> Option<AwsKeys> {
    Some(AwsKeys::new(value("aws_access_key_id")?, value("aws_secret_access_key")?, value("aws_session_token")))
}

fn in_file() -> Option<AwsKeys> {
    let usual = || Some(std::env::home_dir()?.join(".aws").join("credentials"));
    let text =
        std::fs::read_to_string(variable("AWS_SHARED_CREDENTIALS_FILE").map(PathBuf::from).or_else(usual)?).ok()?;
    in_profile(&text, &variable("AWS_PROFILE").unwrap_or_else(|| "default".to_owned()))
}

/// As the AWS CLI reads the file: a key has any case, and a comment may follow a heading.
fn in_profile(text: &str, profile: &str) -> Option<AwsKeys> {
    let (mut is_inside, mut settings) = (false, Vec::new());
    for line in text.trim_start_matches('\u{FEFF}').lines().map(str::trim) {
        match line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            Some((heading, _)) => is_inside = heading.trim() == profile,
            None => settings.extend(line.split_once(['=', ':']).filter(|_| is_inside)),
        }
    }
    named(|name| Some(settings.iter().rfind(|(key, _)| key.trim().eq_ignore_ascii_case(name))?.1.trim().to_owned()))
}

async fn of_container(url: &str) -> Result<AwsKeys, String> {
    const WHAT: &str = "container's credentials URL";
    let agent = parse_url(url, WHAT).ok().filter(|url| url.host_str().is_some_and(|host| AGENTS.contains(&host)));
    let url = agent.map_or_else(|| trusted_url(url, WHAT), Ok).map_err(|error| error.to_string())?;
    // The agent is on this host, and its answer is not for a proxy's eyes.
    let client = Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
    let client = if url.scheme() == "https" { client } else { client.tls_certs_only([]) };
    let mut request = client.build().map_err(|error| cause(&error))?.get(url).timeout(TIMEOUT);
    let in_file =
        variable("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE").and_then(|path| std::fs::read_to_string(path).ok());
    if let Some(token) = in_file.or_else(|| variable("AWS_CONTAINER_AUTHORIZATION_TOKEN")) {
        request = request.header(AUTHORIZATION, token.trim());
    }
    let reply = request.send().await.map_err(|error| cause(&error))?;
    let status = reply.status();
    let body = read_body(reply, MAX_REPLY_BYTES).await.map_err(|error| cause(&error))?.unwrap_or_default();
    let body: Value = serde_json::from_slice(&body).unwrap_or_default();
    let text = |key: &str| body.get(key).and_then(Value::as_str).map(str::to_owned);
    let keys =
        text("AccessKeyId").zip(text("SecretAccessKey")).map(|(id, secret)| AwsKeys::new(id, secret, text("Token")));
    keys.ok_or_else(|| format!("the container's agent answered HTTP {status}, without keys"))
}

fn no_aws_keys(cause: &str) -> Error {
    Error::upstream(format!(
        "There are no AWS credentials to sign with: {cause}. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or \
         give the container a role. {NOT_SENT}"
    ))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_credentials_file_is_read_as_the_aws_cli_reads_it() {
        for text in [
            "[default]\nAWS_ACCESS_KEY_ID=id\nAWS_SECRET_ACCESS_KEY=key=",
            "\u{FEFF}[default] # mine\r\naws_access_key_id = id\r\n; aws_access_key_id = no\r\n\
             aws_secret_access_key: key=",
            "[ default ]\naws_access_key_id=id\naws_secret_access_key=key=\n[other]\naws_access_key_id=no",
        ] {
            let keys = super::in_profile(text, "default").unwrap().0;
            assert_eq!((keys.access_key_id(), keys.secret_access_key()), ("id", "key="), "{text}");
        }
    }
}
