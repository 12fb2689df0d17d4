// Only compiled. Each expected error shows that the package's types are not `any`.

import express from 'express';
import { JocosoError, type User, adminClient, signedFetch } from 'jocoso';
import { jocoso } from 'jocoso/express';
import { JocosoModule, Roles } from 'jocoso/nest';

const admin = adminClient({ url: '', apiKey: '' });
const auth = jocoso({ onRefusal: (error, _, response) => response.send(error.code) });

express().get('/orders/:id', auth.signedIn(), (request, response) => {
  const id: string = request.params.id;
  // @ts-expect-error: a route may have no visitor
  response.send(id + request.visitor.email);
});
express.Router().use(auth.optionalSignIn());
JocosoModule.forRootAsync({ inject: ['URL'], useFactory: async (url: string) => ({ url }) });

// @ts-expect-error: there is no such role
auth.roles('OWNER');
// @ts-expect-error: at least one role is needed
Roles();
// @ts-expect-error: a store must also save
signedFetch('', { load: async () => ({ accessToken: '', refreshToken: '' }) });
// @ts-expect-error: a new user needs a password
admin.users.create({ email: '' });
admin.users.update('', { fields: { phone: null, newsletter: false } });
// @ts-expect-error: no field is a number
admin.users.update('', { fields: { phone: 912345678 } });
// @ts-expect-error: whoever is invited chooses their own password
admin.invitations.send({ email: '', password: '' });

export async function earlierUsers(): Promise<User[]> {
  const { items } = await admin.events.list();
  // @ts-expect-error: only an update has one
  items.map((event) => event.data.previous);
  return items.flatMap((event) => (event.type === 'user.updated' && !event.data.erased ? [event.data.previous] : []));
}

export const statusOf = (error: unknown): number => (error instanceof JocosoError ? error.status : 500);
