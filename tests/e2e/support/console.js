// The owner at the console, and its forms. These are on nobody's way to a cart, so they are not in forms.js.
//
// reach    opens the page that has the form, for a `customer` with an id and an email
// fields   what is typed into it
// choose   what is ticked or picked in it
// ends     words that the next page must show
// event    the entry of the security log that must exist exactly once afterwards

import { openPage, signIn, submit, totpCode } from './browser.js';
import { PASSWORD, newEmail } from './jocoso.js';

export const CONSOLE = '/account/admin';
export const INVITATIONS = `${CONSOLE}/invitations`;
export const PHONE = { width: 390, height: 844 };
export const GUESSES = 5;
/** A lock that outlasts any test. */
export const LONG_LOCK = { 'limits.login_failures': GUESSES, 'limits.login_wait': '15m' };

/** A new admin's tab, on the console's first page. */
export async function openConsole(t, { url, jocoso }, options = {}) {
  const page = await openPage(t, { viewport: PHONE, ...options });
  await page.goto(url + CONSOLE);
  await signIn(page, jocoso.addUser('ADMIN'));
  return page;
}

export async function confirm(page, url) {
  await page.goto(`${url}/account/confirm`);
  await submit(page, '/account/confirm', { password: PASSWORD });
}

export async function addCustomer(jocoso, name, email = newEmail()) {
  const { user, accessToken } = await jocoso.post('/auth/register', { email, name, password: PASSWORD });
  return { id: user.id, email: user.email, token: accessToken };
}

export async function lockOut(jocoso, email) {
  for (let guess = 0; guess < GUESSES; guess++) await jocoso.post('/auth/login', { email, password: `wrong ${guess}` });
}

export async function enrol(jocoso, token) {
  const { secret } = await jocoso.post('/auth/2fa/setup', { password: PASSWORD }, token);
  await jocoso.post('/auth/2fa/verify', { code: totpCode(secret) }, token);
}

const toCustomer = (prepare) => async (scene) => {
  await prepare?.(scene);
  await scene.page.goto(`${scene.url}${CONSOLE}/users/${scene.customer.id}`);
};
const invite = ({ jocoso, guest }) => jocoso.cli('user', 'invite', guest, '--role', 'SELLER');
const toInvitations = ({ page, url }) => page.goto(url + INVITATIONS);
const SAVED = /The change is saved/;

export const CONSOLE_FORMS = {
  [`${CONSOLE}/user/unlock`]: { reach: toCustomer(({ jocoso, customer }) => lockOut(jocoso, customer.email)), ends: /Unlocked/, event: 'user_unlocked' },
  [`${CONSOLE}/user/reset`]: { reach: toCustomer(), ends: /is on its way/, event: 'password_reset_requested' },
  [`${CONSOLE}/user/sign-out`]: { reach: toCustomer(), ends: /Their sessions have ended/, event: 'sessions_revoked' },
  [`${CONSOLE}/user/remove`]: { reach: toCustomer(({ jocoso, customer }) => enrol(jocoso, customer.token)), ends: /Removed/, event: 'totp_disabled' },
  [`${CONSOLE}/user/recover`]: { reach: toCustomer(), ends: /Every way in is gone/, event: 'user_recovered' },
  [`${CONSOLE}/user/name`]: { reach: toCustomer(), fields: () => ({ name: 'Ana María' }), ends: SAVED, event: 'name_changed' },
  [`${CONSOLE}/user/email`]: { reach: toCustomer(), fields: () => ({ email: newEmail() }), ends: SAVED, event: 'email_changed' },
  [`${CONSOLE}/user/role`]: { reach: toCustomer(), choose: (page) => page.locator('[name=role]').selectOption('SELLER'), ends: SAVED, event: 'role_changed' },
  [`${CONSOLE}/user/disable`]: { reach: toCustomer(), ends: SAVED, event: 'user_disabled' },
  [`${CONSOLE}/user/enable`]: { reach: toCustomer(({ jocoso, customer }) => jocoso.cli('user', 'disable', customer.email)), ends: SAVED, event: 'user_enabled' },
  [`${CONSOLE}/user/delete`]: { reach: toCustomer(), choose: (page) => page.locator('[name=erase]').check(), ends: /its data erased/, event: 'user_erased' },
  [INVITATIONS]: { reach: toInvitations, fields: ({ guest }) => ({ email: guest }), ends: /The invitation is on its way/, event: 'user_invited' },
  [`${INVITATIONS}/withdraw`]: {
    async reach(scene) {
      invite(scene);
      await toInvitations(scene);
    },
    ends: /That invitation no longer works/,
    event: 'invitation_withdrawn',
  },
  '/account/invitation': {
    async reach(scene) {
      invite(scene);
      await scene.page.goto(await scene.smtp.linkTo(scene.guest, 'invitation'));
    },
    isTheGuests: true,
    fields: () => ({ password: PASSWORD }),
    ends: /Your account/,
    event: 'login',
  },
};
