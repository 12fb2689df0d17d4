// npm's oidc-provider, on 127.0.0.1: another site than the shop's localhost.

import { once } from 'node:events';
import Provider from 'oidc-provider';
import { atEnd, freePort } from './process.js';

const CLIENT = { client_id: 'tienda', client_secret: 'a secret with + and : in it' };

/** Its settings can be given to a shop before it starts. */
export async function planOpenId(...names) {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  const own = { kind: 'oidc', issuer, trust_email: true, ...CLIENT };
  return {
    issuer,
    settings: Object.fromEntries(names.flatMap((name) => Object.entries(own).map(([key, value]) => [`providers.${name}.${key}`, value]))),
    start: (shopUrl) => start(issuer, port, names.map((name) => `${shopUrl}/account/connect/${name}/callback`)),
    /** The provider then signs this browser in as `email`, with no page of its own. */
    knowAs: (page, email) => page.context().addCookies([{ name: 'who', value: email, url: issuer }]),
  };
}

async function start(issuer, port, redirect_uris) {
  const provider = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris }],
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    cookies: { keys: ['only for this test'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: sub, email_verified: true, name: 'Ana Muñoz' }) }),
  });
  provider.use(async (context, next) => {
    if (!context.path.startsWith('/interaction/')) return next();
    const accountId = context.query.who ?? context.cookies.get('who', { signed: false });
    if (accountId === undefined) {
      context.body = '<!doctype html><h1>The provider</h1><form><input name="who"><button>Allow</button></form><a href="?who=">Cancel</a>';
      return;
    }
    const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
    grant.addOIDCScope('openid email profile');
    const result = accountId ? { login: { accountId }, consent: { grantId: await grant.save() } } : { error: 'access_denied' };
    context.redirect(await provider.interactionResult(context.req, context.res, result));
  });
  const server = provider.listen(port, '127.0.0.1');
  await once(server, 'listening');
  atEnd(() => server.close().closeAllConnections());
}
