export type Session = { accessToken: string; refreshToken: string; retryKey?: string };

/** Storage that outlives the process, such as a phone's keychain. */
export interface Store {
  load(): Promise<Session>;
  save(session: Session): Promise<void>;
}

export class SignedOut extends Error {}

/** A `fetch` that sends the access token, and renews it on a 401. Make one for each session. */
export function signedFetch(authUrl: string, store: Store) {
  let renewal: Promise<Session> | undefined;

  async function renew(refused: Session): Promise<Session> {
    const session = await store.load();
    if (session.accessToken !== refused.accessToken) return session;
    // Saved first: if the answer is lost, only this key tells the retry from a theft.
    const retryKey = session.retryKey ?? crypto.randomUUID();
    await store.save({ ...session, retryKey });
    const answer = await fetch(new URL('/auth/refresh', authUrl), {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', 'Idempotency-Key': retryKey },
      body: JSON.stringify({ refreshToken: session.refreshToken }),
      signal: AbortSignal.timeout(10_000),
    });
    if (answer.status === 401) throw new SignedOut();
    if (!answer.ok) throw new Error(`refresh failed with ${answer.status}`);
    const { accessToken, refreshToken } = (await answer.json()) as Session;
    await store.save({ accessToken, refreshToken });
    return { accessToken, refreshToken };
  }

  return async (url: string, init: RequestInit = {}) => {
    const send = ({ accessToken }: Session) => {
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
