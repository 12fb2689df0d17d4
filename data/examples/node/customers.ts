import { CursorExpired, type User, adminClient } from 'jocoso';

const { AUTH_URL = 'http://127.0.0.1:8000', AUTH_API_KEY = '' } = process.env;
const admin = adminClient({ url: AUTH_URL, apiKey: AUTH_API_KEY });

/** Brings a copy of the users up to date, and returns the cursor to pass next time. */
export async function catchUp(copy: Map<string, User>, after?: string): Promise<string> {
  if (!after) {
    // The cursor comes first, so that a change made while we read is not missed.
    after = await admin.events.latest();
    copy.clear();
    for await (const user of admin.users.all()) copy.set(user.id, user);
  }
  try {
    const { items, nextCursor } = await admin.events.list({ after });
    for (const { type, data } of items) {
      if (type === 'user.deleted') copy.delete(data.user.id);
      else copy.set(data.user.id, data.user);
    }
    return items.length ? catchUp(copy, nextCursor) : nextCursor;
  } catch (error) {
    if (error instanceof CursorExpired) return catchUp(copy);
    throw error;
  }
}
