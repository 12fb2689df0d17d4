// The call to a range service, over TLS.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import https from 'node:https';
import { test } from 'node:test';
import { makeCertificates } from './support/certificates.js';
import { PASSWORD, newEmail, startJocoso } from './support/jocoso.js';
import { listen } from './support/process.js';

test('a range service is asked only once its certificate is trusted', async () => {
  const [tls, asked] = [makeCertificates(), []];
  const hash = createHash('sha1').update(PASSWORD).digest('hex').toUpperCase();
  const service = https.createServer({ cert: readFileSync(tls.cert), key: readFileSync(tls.key) }, (request, response) => {
    asked.push(request.url);
    response.end(`${hash.slice(5)}:3\r\n`);
  });
  const jocoso = await startJocoso({ 'passwords.breach_url': `https://127.0.0.1:${await listen(service)}` });
  const register = async () => (await jocoso.post('/auth/register', { email: newEmail(), password: PASSWORD })).status;
  assert.deepEqual([await register(), asked], [201, []]);

  await jocoso.stop();
  jocoso.env.SSL_CERT_FILE = tls.ca;
  await jocoso.start();
  assert.deepEqual([await register(), asked], [400, [`/range/${hash.slice(0, 5)}`]]);
});
