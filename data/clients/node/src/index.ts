export { type AdminClient, type AdminOptions, adminClient } from './admin.js';
export { CursorExpired, JocosoError, SignedOut } from './errors.js';
export type * from './objects.js';
export { type Store, type StoredSession, signedFetch } from './refreshing.js';
