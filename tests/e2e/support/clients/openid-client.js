// An app on openid-client, for one visitor at a time. Without a secret it is a public client.

import express from 'express';
import * as client from 'openid-client';

const { APP_URL, ISSUER, CLIENT_ID, CLIENT_SECRET, PORT } = process.env;
const config = await client.discovery(new URL(ISSUER), CLIENT_ID, CLIENT_SECRET || undefined);
// By default it trusts TLS, and leaves the ID token's signature unchecked.
client.enableNonRepudiationChecks(config);

const app = express();
let checks, tokens;

app.get('/login', async (_, response) => {
  checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState(), expectedNonce: client.randomNonce() };
  const url = client.buildAuthorizationUrl(config, {
    redirect_uri: `${APP_URL}/callback`,
    scope: 'openid email profile offline_access',
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
    state: checks.expectedState,
    nonce: checks.expectedNonce,
  });
  response.redirect(url.href);
});

app.get('/callback', async (request, response) => {
  tokens = await client.authorizationCodeGrant(config, new URL(request.originalUrl, APP_URL), checks);
  response.redirect('/');
});

app.get('/', async (_, response) => {
  const userinfo = await client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub);
  response.json({ id_token: tokens.claims(), userinfo, access_token: tokens.access_token });
});

app.get('/refresh', async (_, response) => {
  tokens = await client.refreshTokenGrant(config, tokens.refresh_token);
  response.redirect('/');
});

app.get('/revoke', async (_, response) => {
  await client.tokenRevocation(config, tokens.refresh_token);
  response.redirect('/bye');
});

app.get('/logout', (_, response) => {
  const url = client.buildEndSessionUrl(config, { id_token_hint: tokens.id_token, post_logout_redirect_uri: `${APP_URL}/bye` });
  response.redirect(url.href);
});

app.get('/bye', (_, response) => response.send('bye'));

app.use((error, _, response, next) => (error.error ? response.status(400).json({ error: error.error }) : next(error)));

app.listen(PORT, '127.0.0.1');
