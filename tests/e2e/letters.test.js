// Every kind of mail as a mail server got it, checked by axe in each language and both colour schemes.

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { openPage, totpCode } from './support/browser.js';
import { inspect } from './support/inspect.js';
import { PASSWORD, newEmail, startJocoso } from './support/jocoso.js';
import { addPasskey } from './support/passkeys.js';
import { until } from './support/process.js';
import { startSmtp } from './support/smtp.js';

const topics = readFileSync(new URL('../../src/mail/topic.rs', import.meta.url), 'utf8');
const KINDS = /pub enum Topic[^]*?\n}/.exec(topics)[0].match(/^ {4}[A-Z]/gm).length;
const HELPED = ['helped@example.com', 'corrected@example.com'];

async function causeEveryMail(jocoso, smtp) {
  const token = async (email, page) => new URL(await smtp.linkTo(email, page)).searchParams.get('token');
  const login = (email, more) => jocoso.post('/auth/login', { email, password: PASSWORD, ...more });
  const enrol = async ({ accessToken }) => {
    const { secret } = await jocoso.post('/auth/2fa/setup', { password: PASSWORD }, accessToken);
    return (await jocoso.post('/auth/2fa/verify', { code: totpCode(secret) }, accessToken)).recoveryCodes;
  };
  const move = async (from, to) => {
    const { accessToken } = await login(from);
    await jocoso.post('/auth/email/change', { newEmail: to, password: PASSWORD }, accessToken);
    await jocoso.post('/auth/email/verify', { token: await token(to, 'verify') }, accessToken);
  };

  const admin = await jocoso.signedIn('ADMIN');
  const { email } = admin.user;
  await jocoso.post('/auth/register', { email, password: PASSWORD });
  await jocoso.post('/auth/email/resend', { email });
  await jocoso.post('/auth/password', { currentPassword: PASSWORD, newPassword: PASSWORD }, admin.accessToken);
  const [recoveryCode] = await enrol(admin);
  await jocoso.post('/auth/2fa/recovery-codes', { password: PASSWORD, recoveryCode }, admin.accessToken);
  for (let tries = 0; tries < 5; tries++) await login(email, { totpCode: '000000' });
  for (let tries = 0; tries < 2; tries++) await jocoso.post('/auth/refresh', { refreshToken: admin.refreshToken });
  jocoso.cli('user', 'totp', email, '--disable');

  for (const newAccount of [false, true]) {
    const squatted = newEmail();
    await jocoso.post('/auth/register', { email: squatted, password: PASSWORD });
    await jocoso.post('/auth/email/verify', { token: await token(squatted, 'verify') });
    await enrol(await login(squatted));
    await jocoso.post('/auth/register', { email: squatted, password: PASSWORD });
    await jocoso.post('/auth/password/reset', { token: await token(squatted, 'reset'), newPassword: PASSWORD, newAccount });
  }

  const [mover, leaver] = [jocoso.addUser(), jocoso.addUser()];
  await move(mover, newEmail());
  await jocoso.post('/auth/email/undo', { token: await token(mover, 'undo') });
  const [returner, away] = [jocoso.addUser(), newEmail()];
  await move(returner, away);
  await move(away, returner);
  jocoso.cli('user', 'email', leaver, `new.${leaver}`);
  jocoso.cli('user', 'recover', `new.${leaver}`, '--email', leaver, '--yes');
  jocoso.cli('user', 'delete', mover, '--yes');

  const [keeper, unconfirmed] = [await jocoso.signedIn(), newEmail()];
  await addPasskey(jocoso, 'http://localhost:8000', keeper.accessToken);
  await jocoso.post('/auth/password/forgot', { email: keeper.user.email });
  await jocoso.post('/auth/password/reset', { token: await token(keeper.user.email, 'reset'), newPassword: PASSWORD });
  jocoso.cli('user', 'passkeys', keeper.user.id, '--remove', JSON.parse(jocoso.cli('user', 'passkeys', keeper.user.id, '--json'))[0].id);
  await jocoso.post('/auth/register', { email: unconfirmed, password: PASSWORD });
  const { ticket } = await jocoso.post('/auth/login/code/send', { email: unconfirmed });
  await jocoso.post('/auth/login/code', { ticket, code: await smtp.codeTo(unconfirmed) });

  const file = `${jocoso.env.JOCOSO_DATA_DIR}/../admins.csv`;
  writeFileSync(file, `email,role\n${newEmail()},ADMIN\n`);
  jocoso.cli('user', 'import', file);
  const helped = JSON.parse(jocoso.cli('user', 'add', HELPED[0], '--no-password', '--json'));
  await jocoso.post(`/admin/users/${helped.id}/password-reset`, {}, (await login(email)).accessToken);
  await token(HELPED[0], 'reset');
  jocoso.cli('user', 'disable', helped.id);
  jocoso.cli('user', 'email', ...HELPED);
  jocoso.cli('user', 'invite', newEmail(), '--role', 'SELLER');
  jocoso.cli('user', 'reset', jocoso.addUser(), '--remove-password');
  jocoso.cli('mail', 'test', email);
}

for (const [language, look] of [['en', {}], ['es', { 'shop.color': '#9d174d', 'shop.time_zone': 'America/Santiago' }], ['pt', {}]]) {
  test(`every mail in ${language}`, async (t) => {
    const smtp = await startSmtp();
    const settings = { ...smtp.settings, ...look, 'shop.name': 'Mi Tienda', 'shop.language': language, 'registration.require_verified_email': true, 'sign_in.mailed_code': true };
    await causeEveryMail(await startJocoso(settings), smtp);

    // Kinds differ in their subject or in their button, but for those that the shop's own help sends.
    const kindOf = ({ to, subject, text }) => `${HELPED.includes(to[0].address) ? 'helped ' : ''}${subject.replace(/\d{8}/, '')} ${/^(.+):\n(http|\d)/m.exec(text)[1]}`;
    const letters = await until(`all ${KINDS} kinds of mail`, async () => {
      const kinds = new Map((await smtp.letters()).map((letter) => [kindOf(letter), letter]));
      return kinds.size === KINDS && kinds;
    });
    const page = await openPage(t);
    for (const [kind, { html }] of letters) {
      await t.test(kind, async () => {
        await page.setContent(html);
        assert.equal(await page.locator('html').getAttribute('lang'), language);
        await inspect(page, `${language}-mail-${kind.replace(/\W+/g, '-')}`, language === 'en' ? {} : { width: 360 });
      });
    }
  });
}
