// A site on Auth.js, behind the proxy.

import { randomUUID } from 'node:crypto';
import { ExpressAuth, getSession } from '@auth/express';
import express from 'express';

const { ISSUER, CLIENT_ID, CLIENT_SECRET, PORT } = process.env;
const config = {
  secret: randomUUID(),
  trustHost: true,
  providers: [{ id: 'jocoso', name: 'Jocoso', type: 'oidc', issuer: ISSUER, clientId: CLIENT_ID, clientSecret: CLIENT_SECRET }],
};

express()
  .set('trust proxy', 'loopback')
  .use('/auth', ExpressAuth(config))
  .get('/', async (request, response) => {
    response.json({ user: (await getSession(request, config))?.user, fromProxy: request.get('X-User-Email') });
  })
  .listen(PORT, '127.0.0.1');
