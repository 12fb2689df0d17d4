// A Chilean shop's own fields, on a small phone.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { arrive, fill, heading, openPage, signIn, submit } from './support/browser.js';
import { CONSOLE } from './support/console.js';
import { clickTwice } from './support/detours.js';
import { inspect } from './support/inspect.js';
import { PASSWORD, newEmail } from './support/jocoso.js';
import { startShop } from './support/shop.js';

const CART = '/checkout?cart=42';
const TO_CART = `?return_to=${encodeURIComponent(CART)}`;
const ASKING = '/account/login/fields';
const { url, jocoso, line } = await startShop('nginx', {
  'fields.phone.label': 'Celular',
  'fields.phone.country': 'CL',
  'fields.phone.required': true,
  'fields.rut.kind': 'rut',
  'fields.newsletter.kind': 'consent',
  'fields.newsletter.label.es': 'Quiero recibir ofertas y novedades de la tienda por correo',
  'fields.newsletter.label.en': 'Send me offers',
  'limits.enabled': false,
}, { delay: 100 });

const phone = (t, options) => openPage(t, { viewport: { width: 320, height: 640 }, locale: 'es-CL', ...options });
const dataOf = (email) => JSON.parse(jocoso.cli('user', 'data', email));
const click = (page, target) => Promise.all([page.waitForEvent('load'), target.click()]).then(() => arrive(page));

test('a newcomer is shown the flaw, mends only that, and later withdraws with one tap', async (t) => {
  const [page, email] = [await phone(t), newEmail()];
  await page.goto(`${url}/account/register${TO_CART}`);
  await page.getByLabel('Quiero recibir').check();
  await submit(page, '/account/register', { email, password: PASSWORD, 'fields.phone': '9 1234 5678', 'fields.rut': '10.000.013-1' });
  await page.locator('[name="fields.rut"]:focus').waitFor();
  assert.match(await page.locator('#flaw-rut').innerText(), /^RUT tiene un dígito verificador que no coincide/);
  await inspect(page, 'fields-register', { strict: true, width: 320 });
  await submit(page, '/account/register', { password: PASSWORD, 'fields.rut': '10.000.013-k' });
  assert.equal(page.url(), url + CART);
  assert.deepEqual(dataOf(email).user.fields, { phone: '+56912345678', rut: '10000013-K', newsletter: true });

  await page.goto(`${url}/account`);
  await inspect(page, 'fields-account', { strict: true, width: 320 });
  await clickTwice(page.getByRole('button', { name: 'Retirar' }), line);
  assert.deepEqual(dataOf(email).consents.map((it) => [it.act, it.language]), [['given', 'es'], ['withdrawn', null]]);
});

for (const javaScriptEnabled of [true, false]) {
  test(`a missing field is asked once on the way to the cart, also after Back, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (t) => {
    const [page, email] = [await phone(t, { javaScriptEnabled }), jocoso.addUser()];
    await page.goto(`${url}/account/login${TO_CART}`);
    await signIn(page, email);
    assert.equal(await heading(page), 'Un paso más');
    if (javaScriptEnabled) await inspect(page, 'fields-asking', { strict: true, width: 320 });
    await page.goBack();
    await page.waitForURL((at) => at.pathname === ASKING);
    await clickTwice(await fill(page, ASKING, { 'fields.phone': '+56 9 8765-4321' }), line);
    await page.waitForURL(url + CART);
    assert.equal(jocoso.audit(email, 'fields_changed').length, 1);

    await page.context().clearCookies();
    await page.goto(`${url}/account/login${TO_CART}`);
    await signIn(page, email);
    assert.equal(page.url(), url + CART);
  });
}

test('the owner finds a customer by RUT, corrects her phone, and downloads who agreed', async (t) => {
  const [page, email] = [await phone(t), newEmail()];
  await jocoso.post('/auth/register', { email, name: 'Ñusta Peña', password: PASSWORD, fields: { rut: '76543216', newsletter: true } });
  await page.goto(url + CONSOLE);
  await signIn(page, jocoso.addUser('ADMIN'));
  await submit(page, ASKING, { 'fields.phone': '911111111' });
  await inspect(page, 'fields-console', { strict: true, width: 320 });
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name: 'Descargar' }).click()]);
  assert.equal(download.suggestedFilename(), 'newsletter.csv');
  assert.ok(readFileSync(await download.path(), 'utf8').includes(`\r\n${email};Ñusta Peña;false;false;false;;7654321-6;`));

  await page.getByLabel('Correo, nombre, Celular, RUT o id').fill('7.654.321-6');
  await click(page, page.getByRole('button', { name: 'Buscar' }));
  await click(page, page.getByRole('link', { name: 'Ñusta Peña' }));
  await page.getByText('Cambiar sus datos').click();
  await page.getByLabel('Celular').fill('9 2222 2222');
  await click(page, page.getByRole('button', { name: 'Guardar' }));
  assert.match(await page.locator('.facts').innerText(), /Celular\s+\+56922222222/);
  await inspect(page, 'fields-console-user', { strict: true, width: 320 });
});
