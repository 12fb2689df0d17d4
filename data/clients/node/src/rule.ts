import type { Role } from './objects.js';

/** Who may enter a route. With no `roles`, any role may. */
export interface Rule {
  roles?: Role[];
  optional?: boolean;
}

export type SomeRoles = [Role, ...Role[]];

const ROLES: Role[] = ['ADMIN', 'SELLER', 'CUSTOMER'];

/** Throws as the app starts, since an empty list would otherwise admit every role. */
export function onlyRoles(roles: Role[]): Rule {
  if (roles.length === 0 || !roles.every((role) => ROLES.includes(role))) {
    throw new TypeError(`list one or more of ${ROLES.join(', ')}`);
  }
  return { roles };
}
