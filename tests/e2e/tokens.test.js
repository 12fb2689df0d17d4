// Other people's JWT and TOTP code agrees with ours.

import assert from 'node:assert/strict';
import { createPublicKey } from 'node:crypto';
import { test } from 'node:test';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import jsonwebtoken from 'jsonwebtoken';
import speakeasy from 'speakeasy';
import { PASSWORD, startJocoso } from './support/jocoso.js';
import { mustRun } from './support/process.js';

const EXPECTED = { algorithms: ['ES256'], issuer: 'jocoso', audience: 'jocoso' };

const VERIFIERS = {
  jose: async (token, jwksUrl) => (await jwtVerify(token, createRemoteJWKSet(jwksUrl), EXPECTED)).payload,
  async jsonwebtoken(token, jwksUrl) {
    const { keys } = await (await fetch(jwksUrl)).json();
    const key = keys.find(({ kid }) => kid === kidOf(token));
    if (!key) throw new Error('no applicable key');
    return jsonwebtoken.verify(token, createPublicKey({ key, format: 'jwk' }), EXPECTED);
  },
};

const GENERATORS = {
  speakeasy: (secret, time) => speakeasy.totp({ secret, encoding: 'base32', time }),
  oathtool: (secret, time) => mustRun('oathtool', ['--totp', '--base32', '--now', `@${time}`, secret]).trim(),
};

const kidOf = (token) => jsonwebtoken.decode(token, { complete: true }).header.kid;

for (const [name, verifier] of Object.entries(VERIFIERS)) {
  test(`${name} verifies our tokens through the JWKS, also across a rotation`, async () => {
    const jocoso = await startJocoso();
    const verify = (token) => verifier(token, new URL('/.well-known/jwks.json', jocoso.url));
    const [seller, admin] = [await jocoso.signedIn('SELLER'), await jocoso.signedIn('ADMIN')];
    const { sub, email, role, exp, iat } = await verify(seller.accessToken);
    assert.deepEqual([sub, email, role, exp - iat], [seller.user.id, seller.user.email, 'SELLER', 900]);
    const spliced = seller.accessToken.split('.').with(1, admin.accessToken.split('.')[1]).join('.');
    await assert.rejects(verify(spliced), /signature/);

    jocoso.cli('keys', 'rotate');
    const renewed = await jocoso.post('/auth/refresh', { refreshToken: seller.refreshToken });
    assert.notEqual(kidOf(renewed.accessToken), kidOf(seller.accessToken));
    for (const { accessToken } of [seller, renewed]) assert.equal((await verify(accessToken)).sub, sub);

    jocoso.cli('keys', 'rotate', '--retire-now');
    await assert.rejects(verify(renewed.accessToken), /no applicable key/);
  });
}

for (const [name, generate] of Object.entries(GENERATORS)) {
  test(`a code from ${name} logs in, once`, async () => {
    const jocoso = await startJocoso();
    const { accessToken, user } = await jocoso.signedIn();
    const { otpauthUrl } = await jocoso.post('/auth/2fa/setup', { password: PASSWORD }, accessToken);
    const secret = new URL(otpauthUrl).searchParams.get('secret');
    const now = Math.floor(Date.now() / 1000);
    assert.equal((await jocoso.post('/auth/2fa/verify', { code: generate(secret, now) }, accessToken)).status, 200);

    const login = (totpCode) => jocoso.post('/auth/login', { email: user.email, password: PASSWORD, totpCode });
    assert.equal((await login(undefined)).code, 'totp_required');
    assert.equal((await login(generate(secret, now + 30))).status, 200);
    assert.equal((await login(generate(secret, now + 30))).code, 'invalid_totp');
  });
}
