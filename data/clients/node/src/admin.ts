import { errorIn } from './errors.js';
import type {
  AuditEntry, AuditFilter, EventPage, NewUser, Page, Paging, Session, User, UserChanges, UserFilter,
} from './objects.js';

export interface AdminOptions {
  /** Jocoso's own URL, since the proxy does not pass `/admin` on to it. */
  url: string;
  /** From `jocoso api-key add`. */
  apiKey: string;
  /** 10 seconds by default. */
  timeoutMs?: number;
}

export type AdminClient = ReturnType<typeof adminClient>;

type Query = Record<string, string | number | undefined>;

const LARGEST_PAGE = 500;

/** The routes under `/admin`. A refusal is thrown as a `JocosoError`. */
export function adminClient({ url, apiKey, timeoutMs = 10_000 }: AdminOptions) {
  // Checked here, because fetch would quote a malformed key in its error.
  if (!/^[\w.-]+$/.test(apiKey ?? '')) throw new TypeError('apiKey is missing or malformed');

  async function send(method: string, path: string, body?: object) {
    const answer = await fetch(new URL(path, url), {
      method,
      headers: { Authorization: `Bearer ${apiKey}`, ...(body && { 'Content-Type': 'application/json' }) },
      body: body && JSON.stringify(body),
      redirect: 'error',
      signal: AbortSignal.timeout(timeoutMs),
    });
    if (!answer.ok) throw await errorIn(answer);
    return answer;
  }

  const json = async <T>(...call: Parameters<typeof send>) => (await (await send(...call)).json()) as T;
  const get = <T>(path: string, query: Query = {}) => json<T>('GET', withQuery(path, query));

  async function remove(path: string): Promise<void> {
    await send('DELETE', path);
  }

  async function* everyItem<Item>(path: string, filter: Query): AsyncGenerator<Item, void> {
    let cursor: string | undefined;
    do {
      const page: Page<Item> = await get(path, { limit: LARGEST_PAGE, ...filter, cursor });
      yield* page.items;
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
  }

  return {
    users: {
      /** One page, oldest first. */
      list: (query: UserFilter & Paging = {}) => get<Page<User>>('/admin/users', query),
      all: (filter: UserFilter & Pick<Paging, 'limit'> = {}) => everyItem<User>('/admin/users', filter),
      get: async (id: string) => get<User>(userPath(id)),
      create: (user: NewUser) => json<User>('POST', '/admin/users', user),
      update: async (id: string, changes: UserChanges) => json<User>('PATCH', userPath(id), changes),
      delete: async (id: string) => remove(userPath(id)),
      removeTotp: async (id: string) => remove(`${userPath(id)}/2fa`),
    },
    sessions: {
      list: async (userId: string) => get<Session[]>(`${userPath(userId)}/sessions`),
      endAll: async (userId: string) => remove(`${userPath(userId)}/sessions`),
    },
    audit: {
      /** One page, newest first. */
      list: (query: AuditFilter & Paging = {}) => get<Page<AuditEntry>>('/admin/audit', query),
      all: (filter: AuditFilter & Pick<Paging, 'limit'> = {}) => everyItem<AuditEntry>('/admin/audit', filter),
    },
    events: {
      /** What followed the cursor `after`, oldest first. Throws `CursorExpired` if any was missed. */
      list: (query: { after?: string; limit?: number } = {}) => get<EventPage>('/admin/events', query),
      /** A cursor for now. */
      latest: async () => (await get<EventPage>('/admin/events', { after: 'latest' })).nextCursor,
    },
  };
}

/** An id often comes from a request, and must not lead to another route. */
function userPath(id: string) {
  if (!/^[\w-]+$/.test(id)) throw new TypeError('not the id of a user');
  return `/admin/users/${id}`;
}

function withQuery(path: string, query: Query) {
  const fields = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) fields.set(name, String(value));
  }
  return `${path}?${fields}`;
}
