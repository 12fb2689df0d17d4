// Users whom Django, WordPress and Better Auth made with their own code move in, and log in.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newEmail, startJocoso } from './support/jocoso.js';
import { fromBetterAuth } from './support/sources/better-auth.js';
import { fromDjango } from './support/sources/django.js';
import { fromWordPress } from './support/sources/wordpress.js';

const PLAIN = 'una clave antigua';
const LONG = `${'ñandú y 7 '.repeat(8)}fin.`;
assert.equal(Buffer.byteLength(LONG), 100);

const PASSWORDS = {
  quotes: `it's "mi clave" <&>`,
  'a backslash': String.raw`C:\nuevo\'clave\\`,
  'outer spaces': '  entre espacios ',
  accents: 'contraseña del pingüino',
  'combining accents and a ligature': 'contrasen\u0303a \ufb01nal 🔑',
  '100 bytes': LONG,
};
const NAMES = ['Ana Muñoz', "Sinéad O'Brien", 'José "Pepe" Soto, hijo', 'Pérez & Hijos', 'Tres < Cuatro', String.raw`Norte\nSur Ltda.`];
const HASHERS = ['pbkdf2_sha256', 'pbkdf2_sha1', 'argon2', 'bcrypt_sha256', 'bcrypt', 'scrypt', 'md5'];

const person = (what, traits) => ({ what, email: newEmail(), name: NAMES[0], password: PLAIN, ...traits });
const awkwardPeople = () => Object.entries(PASSWORDS).map(([what, password], index) => person(what, { password, name: NAMES[index] }));

// Every wrong password here comes from one IP address.
const newJocoso = () => startJocoso({ 'limits.address_failures_per_hour': 1000 });

function usersOf(jocoso) {
  const lines = jocoso.cli('user', 'export', '--with-secrets', '--format', 'jsonl').split('\n').filter(Boolean);
  return Object.fromEntries(lines.map((line) => JSON.parse(line)).map((user) => [user.email, user]));
}

/** Near misses that the source would have refused too. */
function wrongPasswords({ password, cut, trimmed }) {
  const wrong = [`X${password.slice(1)}`, password.replaceAll('\\', '')];
  if (!cut) wrong.push(`${[...password].slice(0, -1).join('')}X`);
  // WordPress's programming interface hashes a password unescaped, so the escaped text matches its hash too.
  if (!trimmed) wrong.push(password.trim(), password.replace(/['"\\]/g, '\\$&'));
  return wrong.filter((it) => it !== password);
}

async function checkLogins(jocoso, one, imported) {
  const logIn = (password) => jocoso.post('/auth/login', { email: one.email, password });
  for (const hash of ['the old hash', 'our hash']) {
    for (const wrong of wrongPasswords(one)) assert.equal((await logIn(wrong)).status, 401, `${wrong} against ${hash}`);
    const { status, accessToken } = await logIn(one.password);
    assert.equal(status, 200, `against ${hash}`);
    assert.ok(accessToken);
    const { passwordHash } = usersOf(jocoso)[one.email];
    assert.notEqual(passwordHash, imported.passwordHash);
    assert.match(passwordHash, /\$2b\$04\$/);
  }
}

async function checkKeptOut(jocoso, { email, password, disabled }) {
  const logIn = () => jocoso.post('/auth/login', { email, password });
  assert.equal((await logIn()).status, 401);
  if (!disabled) return;
  jocoso.cli('user', 'enable', email);
  assert.equal((await logIn()).status, 200);
}

/** Imports the file, and checks each person. Returns the users as they arrived. */
async function checkMove(t, people, { made, file }, ...flags) {
  const jocoso = await newJocoso();
  jocoso.cli('user', 'import', file, ...flags);
  const imported = usersOf(jocoso);
  assert.equal(Object.keys(imported).length, people.length);
  for (const [index, one] of people.entries()) {
    await t.test(one.what, async () => {
      const signsIn = !one.disabled && !one.passwordless;
      assert.equal(made[index].signsIn, signsIn, 'at the source');
      const { name, externalId, role } = imported[one.email];
      assert.deepEqual({ name, externalId, role }, { name: one.name, externalId: made[index].id, role: one.role ?? 'CUSTOMER' });
      await (signsIn ? checkLogins(jocoso, one, imported[one.email]) : checkKeptOut(jocoso, one));
    });
  }
  return imported;
}

test('from Django', async (t) => {
  const hashedWith = (hasher) =>
    awkwardPeople().map((one) => ({ ...one, what: `${hasher}: ${one.what}`, hasher, cut: hasher === 'bcrypt' && one.password === LONG }));
  const people = [
    ...HASHERS.flatMap(hashedWith),
    person('an inactive user is kept out until enabled', { hasher: HASHERS[0], disabled: true }),
    person('an unusable password stays so', { hasher: HASHERS[0], passwordless: true }),
    person('a superuser is a CUSTOMER', { hasher: HASHERS[0], superuser: true }),
  ];
  await checkMove(t, people, fromDjango(people));
});

test('from WordPress', async (t) => {
  const people = [...awkwardPeople(), person('a plain MD5', { md5: true })].map((one) => ({ ...one, trimmed: true }));
  await checkMove(t, people, fromWordPress(people));
});

test('from Better Auth', async (t) => {
  const linked = person('linked to Google', { google: '100000000000000000001' });
  const people = [...awkwardPeople(), linked];
  const imported = await checkMove(t, people, await fromBetterAuth(people));
  assert.deepEqual(imported[linked.email].identities.map(({ realm, subject }) => [realm, subject]), [['google', linked.google]]);
});

test("from Better Auth's admin plugin", async (t) => {
  const people = [
    person('its admin is an ADMIN', { role: 'ADMIN' }),
    person('its user is a CUSTOMER'),
    person('a banned user is kept out until enabled', { disabled: true }),
  ];
  await checkMove(t, people, await fromBetterAuth(people, ['admin']));
});

test("from Better Auth's twoFactor plugin", async (t) => {
  const people = [person('without TOTP'), person('with TOTP half set up', { totp: 'unfinished' }), person('with TOTP', { totp: 'on' })];
  const source = await fromBetterAuth(people, ['twoFactor']);

  await t.test('the import stops at the one user who has it on', async () => {
    const jocoso = await newJocoso();
    const { status, stdout, stderr } = jocoso.tryCli(['user', 'import', source.file]);
    assert.notEqual(status, 0);
    assert.deepEqual(stderr.match(/\bline \d+/gi), ['line 4']);
    assert.match(stdout + stderr, /--drop-unknown-factors/);
    assert.deepEqual(usersOf(jocoso), {});
  });

  await t.test('with --drop-unknown-factors, a password is enough', (t) => checkMove(t, people, source, '--drop-unknown-factors'));
});
