import { SignedOut, errorIn } from './errors.js';

export interface StoredSession {
  accessToken: string;
  refreshToken: string;
  retryKey?: string;
}

/** Storage that outlives the process, such as a keychain. */
export interface Store {
  load(): Promise<StoredSession>;
  save(session: StoredSession): Promise<void>;
}

/** A `fetch` that sends the access token, and renews it on a 401. Make one for each session. */
export function signedFetch(jocosoUrl: string, store: Store) {
  let renewal: Promise<StoredSession> | undefined;

  async function renew(refused: StoredSession): Promise<StoredSession> {
    const session = await store.load();
    if (session.accessToken !== refused.accessToken) return session;
    // Saved first: if the answer is lost, only this key tells the retry from a theft.
    const retryKey = session.retryKey ?? crypto.randomUUID();
    await store.save({ ...session, retryKey });
    const answer = await fetch(new URL('/auth/refresh', jocosoUrl), {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', 'Idempotency-Key': retryKey },
      body: JSON.stringify({ refreshToken: session.refreshToken }),
      redirect: 'error',
      signal: AbortSignal.timeout(10_000),
    });
    if (!answer.ok) {
      const error = await errorIn(answer);
      throw error.status === 401 ? new SignedOut(401, error.code, error.message) : error;
    }
    const { accessToken, refreshToken } = (await answer.json()) as StoredSession;
    await store.save({ accessToken, refreshToken });
    return { accessToken, refreshToken };
  }

  return async (url: string | URL, init: RequestInit = {}): Promise<Response> => {
    const send = ({ accessToken }: StoredSession) => {
      const headers = new Headers(init.headers);
      headers.set('Authorization', `Bearer ${accessToken}`);
      return fetch(url, { ...init, headers });
    };
    const session = await store.load();
    const answer = await send(session);
    if (answer.status !== 401) return answer;
    await answer.body?.cancel();
    renewal ??= renew(session).finally(() => (renewal = undefined));
    return send(await renewal);
  };
}
