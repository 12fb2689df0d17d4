// Chromium's virtual authenticator, and passkeys that are made without a browser.

import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto';
import { PASSWORD } from './jocoso.js';

/** It answers at once, also in the autofill, unless `autofill` is false. */
export async function plugIn(page, { autofill = true } = {}) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  const options = { protocol: 'ctap2', transport: 'internal', hasResidentKey: true, hasUserVerification: true, isUserVerified: true };
  const { authenticatorId } = await devtools.send('WebAuthn.addVirtualAuthenticator', { options });
  if (!autofill) await withoutAutofill(page);
  return (command, more) => devtools.send(`WebAuthn.${command}`, { authenticatorId, ...more });
}

export const withoutAutofill = (page) =>
  page.addInitScript(() => window.PublicKeyCredential && (window.PublicKeyCredential.isConditionalMediationAvailable = async () => false));

/** Adds a passkey over the API. Returns it as the virtual authenticator takes it. */
export async function addPasskey(jocoso, origin, token, name = undefined) {
  const { ticket, publicKey } = await jocoso.post('/auth/passkeys/options', { password: PASSWORD }, token);
  const [{ privateKey }, id] = [generateKeyPairSync('ec', { namedCurve: 'P-256' }), randomBytes(16)];
  const [x, y] = ['x', 'y'].map((part) => Buffer.from(privateKey.export({ format: 'jwk' })[part], 'base64url').toString('hex'));
  const site = createHash('sha256').update(publicKey.rp.id).digest('hex');
  const data = `${site}45${'00'.repeat(20)}0010${id.toString('hex')}a5010203262001215820${x}225820${y}`;
  const response = {
    attestationObject: Buffer.from(`a363666d74646e6f6e656761747453746d74a06861757468446174615894${data}`, 'hex').toString('base64url'),
    clientDataJSON: Buffer.from(JSON.stringify({ type: 'webauthn.create', challenge: publicKey.challenge, origin })).toString('base64url'),
  };
  const rawId = id.toString('base64url');
  await jocoso.post('/auth/passkeys', { ticket, name, credential: { id: rawId, rawId, type: 'public-key', response } }, token);
  return {
    credentialId: id.toString('base64'),
    isResidentCredential: true,
    rpId: publicKey.rp.id,
    privateKey: privateKey.export({ format: 'der', type: 'pkcs8' }).toString('base64'),
    userHandle: Buffer.from(publicKey.user.id, 'base64url').toString('base64'),
    signCount: 0,
  };
}
