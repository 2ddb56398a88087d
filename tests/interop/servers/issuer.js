// npm's oidc-provider as an issuer that signs users in, and trades their tokens for the API's.

import http from "node:http";

import { createLocalJWKSet, exportJWK, generateKeyPair, jwtVerify } from "jose";
// @ts-expect-error It ships no types.
import Provider, { errors } from "oidc-provider";

import { listen } from "../support/processes.js";

export const API = "https://api.example.com/";
const REDIRECT = "http://127.0.0.1/callback";
export const SECRET = "s3cret: with+odd/signs";
const SCOPES = ["read", "write", "admin"];
const EXCHANGE = "urn:ietf:params:oauth:grant-type:token-exchange";

/**
 * @param {import("../support/processes.js").Scope} scope
 * @param {string} resource The MCP server's.
 * @param {number} seconds How long the API's tokens last.
 * @param {"jwt" | "opaque"} [format] Of the MCP server's tokens.
 */
export async function startIssuer(scope, resource, seconds, format = "jwt") {
  const server = http.createServer();
  const url = `http://127.0.0.1:${await listen(scope, server)}`;
  const { privateKey, publicKey } = await generateKeyPair("ES256", { extractable: true });
  const keys = createLocalJWKSet({ keys: [{ ...(await exportJWK(publicKey)), kid: "one" }] });
  const serverInfo = (/** @type {string} */ audience) => ({
    scope: SCOPES.join(" "),
    audience,
    accessTokenFormat: audience === API ? "jwt" : format,
    accessTokenTTL: audience === API ? seconds : 600,
    jwt: { sign: { alg: "ES256" } },
  });
  const provider = new Provider(url, {
    jwks: { keys: [{ ...(await exportJWK(privateKey)), kid: "one" }] },
    cookies: { keys: ["test"] },
    scopes: SCOPES,
    clientDefaults: { id_token_signed_response_alg: "ES256" },
    clients: [
      { client_id: "assistant", token_endpoint_auth_method: "none", redirect_uris: [REDIRECT] },
      { client_id: "mcp", client_secret: SECRET, grant_types: [EXCHANGE, "client_credentials"], response_types: [] },
    ],
    findAccount: (/** @type {unknown} */ _, /** @type {string} */ id) => ({
      accountId: id,
      claims: () => ({ sub: id }),
    }),
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      introspection: { enabled: true, allowedPolicy: () => true },
      revocation: { enabled: true },
      resourceIndicators: {
        useGrantedResource: () => true,
        getResourceServerInfo: (/** @type {unknown} */ _, /** @type {string} */ audience) => serverInfo(audience),
      },
    },
  });
  const state = { exchanges: 0, introspections: 0, /** @type {Set<string>} */ barred: new Set() };
  const exchange = async (/** @type {any} */ context) => {
    const { client, params } = context.oidc;
    const { payload } = await jwtVerify(params.subject_token, keys, { issuer: url, audience: resource });
    state.exchanges++;
    if (params.audience !== API || state.barred.has(payload.sub ?? "")) throw new errors.InvalidGrant("barred");
    const resourceServer = new provider.ResourceServer(API, serverInfo(API));
    const token = new provider.AccessToken({ accountId: payload.sub, client, scope: "read", resourceServer });
    context.body = { access_token: await token.save(), token_type: "Bearer", expires_in: token.expiration };
  };
  provider.registerGrantType(EXCHANGE, exchange, ["subject_token", "subject_token_type", "audience"]);
  const answer = provider.callback();
  // In place of a sign-in page and a consent page: the user is whoever `login_hint` names.
  server.on("request", async (request, response) => {
    if (request.url === "/token/introspection") state.introspections++;
    if (!request.url?.startsWith("/interaction/")) return answer(request, response);
    const { params } = await provider.interactionDetails(request, response);
    const grant = new provider.Grant({ accountId: params.login_hint, clientId: params.client_id });
    grant.addResourceScope(params.resource, params.scope);
    grant.addOIDCScope(params.scope);
    const result = { login: { accountId: params.login_hint }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  });
  return { url, keys, privateKey, state };
}

/**
 * Follows an authorization URL as a browser would, and gives the code.
 * @param {URL} start
 * @param {string} user
 * @returns {Promise<string>}
 */
async function browse(start, user) {
  let url = new URL(start);
  url.searchParams.set("login_hint", user);
  /** @type {Map<string, string>} */
  const cookies = new Map();
  while (!url.href.startsWith(REDIRECT)) {
    const response = await fetch(url, { redirect: "manual", headers: { cookie: [...cookies.values()].join("; ") } });
    for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
    const next = response.headers.get("location");
    if (!next) throw new Error(`signing in stopped: ${await response.text()}`);
    url = new URL(next, url);
  }
  const code = url.searchParams.get("code");
  if (!code) throw new Error(`signing in failed: ${url.search}`);
  return code;
}

/**
 * What the official client needs to sign in as `user`. `kept` gets its tokens, its code and the scopes it asked for.
 * @param {string} user
 * @returns {{ kept: Record<string, any>, authProvider: any }}
 */
export function signingIn(user) {
  /** @type {Record<string, any>} */
  const kept = { asked: [] };
  const authProvider = {
    redirectUrl: REDIRECT,
    clientMetadata: { redirect_uris: [REDIRECT], scope: "read" },
    clientInformation: () => ({ client_id: "assistant" }),
    tokens: () => kept.tokens,
    saveTokens: (/** @type {object} */ tokens) => void (kept.tokens = tokens),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (/** @type {string} */ verifier) => void (kept.verifier = verifier),
    async redirectToAuthorization(/** @type {URL} */ start) {
      kept.asked.push(start.searchParams.get("scope"));
      kept.code = await browse(start, user);
    },
  };
  return { kept, authProvider };
}
