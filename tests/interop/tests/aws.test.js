// SigV4 against AWS's own signer, with keys from each place. Every AWS service here is a mock on loopback.

import assert from "node:assert/strict";
import crypto from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import test from "node:test";

import { Sha256 } from "@aws-crypto/sha256-js";
import { SignatureV4 } from "@smithy/signature-v4";

import { mock, project } from "../support/apis.js";
import { cli, listen } from "../support/processes.js";

const [ID, SECRET, TOKEN] = ["AKIDEXAMPLE", "not/a+real/secret", "session"];
const KEYS = { AWS_ACCESS_KEY_ID: ID, AWS_SECRET_ACCESS_KEY: SECRET, AWS_SESSION_TOKEN: TOKEN };
const LATER = "2100-01-01T00:00:00Z";
const ROLE = "arn:aws:iam::123456789012:role/mcp";
const REGION = 'region = "eu-west-1"';

/** An API that answers with the session token, if it would have signed the request in the same way. */
async function startApi(t) {
  const credentials = { accessKeyId: ID, secretAccessKey: SECRET, sessionToken: TOKEN };
  const signer = new SignatureV4({
    credentials,
    region: "eu-west-1",
    service: "appsync",
    sha256: Sha256,
    applyChecksum: false,
  });
  const server = http.createServer(async (request, response) => {
    const url = new URL(request.url, "http://x");
    const { host, "content-type": type, "x-amz-date": date } = request.headers;
    const signingDate = new Date(date.replace(/(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
    const [query, headers] = [Object.fromEntries(url.searchParams), { host, "content-type": type }];
    const theirs = await signer.sign(
      { method: "POST", path: url.pathname, query, headers, body: await text(request) },
      { signingDate },
    );
    const agrees = theirs.headers.authorization === request.headers.authorization;
    response.end(JSON.stringify({ data: { me: agrees && request.headers["x-amz-security-token"] } }));
  });
  return `http://127.0.0.1:${await listen(t, server)}`;
}

/** STS, SSO, a container's agent and instance metadata, all in one. */
function startAws(t) {
  const json = { Code: "Success", AccessKeyId: ID, SecretAccessKey: SECRET, Token: TOKEN, Expiration: LATER };
  const keys = `<AccessKeyId>${ID}</AccessKeyId><SecretAccessKey>${SECRET}</SecretAccessKey>
    <SessionToken>${TOKEN}</SessionToken><Expiration>${LATER}</Expiration>`;
  const answer = ({ url: { pathname }, headers, body }) => {
    const action = body?.get("Action");
    if (action) {
      const result = `<${action}Result><Credentials>${keys}</Credentials></${action}Result>`;
      return { body: `<${action}Response>${result}</${action}Response>` };
    }
    const roleCredentials = {
      accessKeyId: ID,
      secretAccessKey: SECRET,
      sessionToken: TOKEN,
      expiration: Date.parse(LATER),
    };
    if (headers["x-amz-sso_bearer_token"] === "signed-in") return { body: { roleCredentials } };
    if (pathname === "/latest/api/token")
      return { headers: { "x-aws-ec2-metadata-token-ttl-seconds": "600" }, body: "t" };
    if (pathname.endsWith("/security-credentials/")) return { body: "mcp" };
    return { body: pathname.endsWith("/mcp") || headers.authorization === "pod" ? json : {} };
  };
  return mock(t, answer, (body) => new URLSearchParams(body));
}

async function setUp(t, settings, endpoint) {
  const [api, aws] = [await startApi(t), await startAws(t)];
  const config = `endpoint = "${endpoint ?? api}/a%20b/graphql?z=1&a=x%2Fy"
    [credentials]\ntype = "aws-sigv4"\n${settings}`;
  const operation = 'query Me($note: String) @mcpTool(description: "Me.") { me(note: $note) }';
  const { cwd } = project(t, "type Query { me(note: String): String }", operation, config);
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), content);
    return path.join(cwd, name);
  };
  // Neither the keys of whoever runs the tests nor any real service is ever looked for.
  const theirs = Object.keys(process.env).filter((name) => /^AWS_|_proxy$/i.test(name));
  const none = Object.fromEntries(theirs.map((name) => [name, undefined]));
  const apart = { ...none, HOME: cwd, AWS_ENDPOINT_URL: aws.url, AWS_EC2_METADATA_SERVICE_ENDPOINT: aws.url };
  const run = (env, code = 0) => cli(["call", "me", '{"note":"é ✓"}'], { cwd, env: { ...apart, ...env }, code });
  const signs = async (env) => assert.equal((await run(env)).stdout, '{"me":"session"}\n', JSON.stringify(env));
  return { api, aws, write, run, signs };
}

test("SigV4 agrees with AWS's own signer, with keys from the environment, a file or a container", async (t) => {
  const { aws, write, run, signs } = await setUp(t, REGION);
  const keys = `aws_access_key_id=${ID}\naws_secret_access_key = ${SECRET}\naws_session_token = ${TOKEN}`;
  await signs(KEYS);
  await signs({
    AWS_SHARED_CREDENTIALS_FILE: write("a", `[default]\naws_access_key_id = no\n[ci]\n${keys}`),
    AWS_PROFILE: "ci",
  });
  await signs({ AWS_CONTAINER_CREDENTIALS_FULL_URI: aws.url, AWS_CONTAINER_AUTHORIZATION_TOKEN: "pod" });
  assert.match((await run({}, 1)).stderr, /no AWS credentials/);
});

test("a credentials file may have upper-case keys, and a comment after its heading", async (t) => {
  const { write, signs } = await setUp(t, REGION);
  const lines = Object.entries(KEYS).map(([key, value]) => `${key} = ${value}`);
  await signs({ AWS_SHARED_CREDENTIALS_FILE: write("a", `[default] # mine\n${lines.join("\n")}`) });
});

test("keys come from web identity, a role and SSO", async (t) => {
  const { aws, write, signs } = await setUp(t, REGION);
  await signs({ AWS_WEB_IDENTITY_TOKEN_FILE: write("token", "a.b.c"), AWS_ROLE_ARN: ROLE });
  const role = `[default]\nrole_arn = ${ROLE}\nsource_profile = base
[profile base]\naws_access_key_id = a\naws_secret_access_key = b`;
  await signs({ AWS_CONFIG_FILE: write("role", role) });
  const start = "https://example.invalid/start";
  const name = crypto.createHash("sha1").update(start).digest("hex");
  write(`.aws/sso/cache/${name}.json`, JSON.stringify({ accessToken: "signed-in", expiresAt: LATER }));
  const sso = `[default]\nsso_start_url = ${start}\nsso_region = eu-west-1\nsso_account_id = 1\nsso_role_name = mcp`;
  await signs({ AWS_CONFIG_FILE: write("sso", sso) });
  const asked = aws.requests.map(({ url, body }) => body?.get("Action") ?? url.pathname);
  assert.deepEqual(asked, ["AssumeRoleWithWebIdentity", "AssumeRole", "/federation/credentials"]);
});

test("instance metadata is asked only where the setting says so", async (t) => {
  const { aws, write, run } = await setUp(t, REGION);
  const profile = write("config", `[default]\nrole_arn = ${ROLE}\ncredential_source = Ec2InstanceMetadata`);
  for (const env of [{}, { AWS_CONFIG_FILE: profile }])
    assert.match((await run(env, 1)).stderr, /`instance-metadata = true`/);
  assert.equal(aws.requests.length, 0);
  await (await setUp(t, `${REGION}\ninstance-metadata = true`)).signs({});
});

test("a configured Host header is the one that is signed", async (t) => {
  await (await setUp(t, `${REGION}\n[headers]\nHost = "id.appsync-api.eu-west-1.amazonaws.com"`)).signs(KEYS);
});

test("the region of a VPC endpoint is read from its name", async (t) => {
  // The API is the proxy too, so that the name is never looked up.
  const { api, signs } = await setUp(t, "", "http://id.appsync-api.eu-west-1.vpce.amazonaws.com");
  await signs({ ...KEYS, HTTP_PROXY: api });
});
