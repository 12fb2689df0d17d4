// What the API takes and gives. Times are RFC 3339, in UTC.

/** No role includes another. */
export type Role = 'ADMIN' | 'SELLER' | 'CUSTOMER';

/** Who a guard let in, as their account is now. */
export type Visitor = Pick<User, 'id' | 'email' | 'emailVerified' | 'name' | 'role' | 'externalId'>;

export interface User {
  id: string;
  email: string;
  name: string | null;
  role: Role;
  totpEnabled: boolean;
  emailVerified: boolean;
  disabled: boolean;
  /** Their id in the system that they were imported from. */
  externalId: string | null;
  createdAt: string;
  /** Only in a shop that declares fields. */
  fields?: Fields;
}

/** By their names in the settings: a text or `null`, and for a consent `true` or `false`. */
export type Fields = Record<string, string | boolean | null>;

export interface NewUser {
  email: string;
  password: string;
  role?: Role;
  name?: string;
  fields?: Fields;
}

export interface UserChanges {
  role?: Role;
  disabled?: boolean;
  /** `null` removes it. */
  name?: string | null;
  /** A new email ends their sessions, and is unconfirmed unless `emailVerified` says otherwise. */
  email?: string;
  emailVerified?: boolean;
  /** A new one ends their sessions. `null` removes it. */
  externalId?: string | null;
  /** Only those to change. `null` removes one. A consent can be withdrawn, but not given. */
  fields?: Fields;
}

export interface Invitation {
  /** Also the id that the user will have. */
  id: string;
  email: string;
  name: string | null;
  role: Role;
  createdAt: string;
  expiresAt: string;
  /** What the mail server said, while the mail has not got through. */
  mailRefusal?: string;
}

export interface NewInvitation {
  email: string;
  role?: Role;
  name?: string;
}

/** Everything that is held about one person, with no secret. It is for handing over, so only these parts are typed. */
export interface PersonalData {
  downloadedAt: string;
  user: User;
  [part: string]: unknown;
}

export interface Session {
  id: string;
  createdAt: string;
  lastUsedAt: string;
  ip: string | null;
  userAgent: string | null;
  current: boolean;
  /** The OpenID client that holds it, if one does. */
  client?: string;
}

export interface AuditEntry {
  id: number;
  at: string;
  event: string;
  actor: string;
  actorEmail: string | null;
  userId: string | null;
  email: string | null;
  ip: string | null;
  userAgent: string | null;
  detail: string | null;
}

export interface Page<Item> {
  items: Item[];
  /** `null` on the last page. */
  nextCursor: string | null;
}

export type Paging = { limit?: number; cursor?: string };
export type UserFilter = { role?: Role; search?: string };
export type AuditFilter = {
  /** An email or an id. */
  user?: string;
  event?: string;
  /** A span such as `24h`, a date, or a time. */
  since?: string;
  /** The same. A date includes its whole day. */
  until?: string;
  /** An email, an id, `operator` or `api-key:NAME`. */
  by?: string;
  /** An IP address, or a range such as `203.0.113.0/24`. */
  ip?: string;
};

/** An item of the event feed, and the body of a webhook. */
export type UserEvent = {
  id: string;
  timestamp: string;
  sequence: number;
  /** `erased` is true once the user is: the event no longer has their email, name or fields. */
  data: { erased?: boolean };
} & (
  | { type: 'user.updated'; data: { user: User; previous: User; changed: (keyof User | 'credentials')[] } }
  | { type: 'user.created' | 'user.deleted' | 'user.signed_in' | 'user.token_reused'; data: { user: User } }
);

export interface EventPage {
  items: UserEvent[];
  /** Always there, to ask with next time. */
  nextCursor: string;
}
