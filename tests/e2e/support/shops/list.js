// What every shop that we connect must do, in a browser. Each shop's own file says how it is driven.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { arrive, openPage, signIn, submit } from '../browser.js';
import { PASSWORD, newEmail } from '../jocoso.js';
import { until } from '../process.js';

export const OLD_PASSWORD = "la clave d'antes";
/** Each has the email NAME@example.com in the shop, before Jocoso comes. All but the last are imported. */
export const PEOPLE = { owner: 'ADMIN', seller: 'SELLER', ana: 'CUSTOMER', bea: 'CUSTOMER', gone: 'CUSTOMER', fired: 'SELLER', moved: 'CUSTOMER', forgotten: 'ADMIN' };
export const SETTINGS = { 'fields.phone.country': 'CL' };
export const emailOf = (name) => `${name}@example.com`;

export function checkShop(shop) {
  const { jocoso, smtp } = shop;
  const soon = (what, probe) => until(what, probe, 5);
  const cli = (line) => jocoso.cli(...line.split(' '));

  async function visitor(t, email, password = PASSWORD) {
    const page = await openPage(t);
    await page.goto(shop.loginUrl);
    await signIn(page, email, password);
    return page;
  }

  async function register(page, email) {
    await page.locator('a[href^="/account/register"]').click();
    await submit(page, '/account/register', { email, password: PASSWORD });
  }

  async function confirm(page, email) {
    await page.goto(await smtp.linkTo(email, 'verify'));
    await submit(page, '/account/verify');
  }

  test('an imported customer signs in with the old password, and sees the old orders', async (t) => {
    const page = await visitor(t, emailOf('ana'), OLD_PASSWORD);
    assert.equal(await shop.idOf(page), shop.ids.ana);
    assert.deepEqual(await shop.orders(page), [shop.oldOrders.ana]);
  });

  test('a guest fills a cart, signs in at the checkout, and pays for that cart', async (t) => {
    const [page, email] = [await openPage(t), jocoso.addUser()];
    await shop.goToCheckout(page);
    await shop.chooseSigningIn(page);
    await signIn(page, email);
    const order = await shop.pay(page);
    assert.deepEqual(await shop.orders(page), [order]);
  });

  test("a guest's orders join an account only when its email is confirmed", { skip: !shop.hasGuests }, async (t) => {
    const [guest, page, email] = [await openPage(t), await openPage(t), newEmail()];
    await shop.goToCheckout(guest);
    const order = await shop.pay(guest, email);
    await page.goto(shop.loginUrl);
    await register(page, email);
    assert.ok(await shop.idOf(page));
    assert.deepEqual(await shop.orders(page), []);
    await confirm(page, email);
    await until('the order to join', async () => (await shop.orders(page)).includes(order));
  });

  test("an administrator's email does not open their account, confirmed or not", async (t) => {
    const [page, email] = [await openPage(t), emailOf('forgotten')];
    await page.goto(shop.loginUrl);
    await register(page, email);
    for (const step of [() => {}, () => confirm(page, email)]) {
      await step();
      await page.goto(shop.loginUrl);
      await arrive(page);
      assert.notEqual(await shop.idOf(page), shop.ids.forgotten);
      assert.equal(await shop.reach(page), 'CUSTOMER');
    }
  });

  test("an external id from another system does not open an administrator's account", async (t) => {
    const email = jocoso.addUser();
    cli(`user set ${email} externalId=${shop.ids.forgotten}`);
    assert.equal(await shop.reach(await visitor(t, email)), 'CUSTOMER');
    cli(`user role ${email} ADMIN`);
    assert.notEqual(await shop.idOf(await visitor(t, email)), shop.ids.forgotten);
  });

  test('a demotion reaches staff who have never signed in through Jocoso', async () => {
    assert.ok(shop.record(shop.ids.fired).isStaff);
    cli(`user role ${emailOf('fired')} CUSTOMER`);
    await until('the demotion', () => !shop.record(shop.ids.fired).isStaff);
  });

  test('an account that is recognised late brings its orders, and keeps the new ones', { skip: !shop.hasGuests }, async (t) => {
    shop.setEmail(shop.ids.moved, 'otra@example.com');
    const page = await visitor(t, emailOf('moved'), OLD_PASSWORD);
    await shop.goToCheckout(page);
    const order = await shop.pay(page);
    cli(`user set ${emailOf('moved')} name=Cecilia`);
    await until('the link', () => shop.record(shop.ids.moved).name.startsWith('Cecilia'));
    const orders = await shop.orders(await visitor(t, emailOf('moved'), OLD_PASSWORD));
    assert.deepEqual(orders.sort(), [order, shop.oldOrders.moved].sort());
    cli(`user delete ${emailOf('moved')} --erase --yes`);
    await until('the erasure of both', () => !shop.everything().includes(emailOf('moved')));
  });

  test('an account stays with its owner when the email changes, or passes to another', async (t) => {
    cli(`user email ${emailOf('bea')} bea.nueva@example.com`);
    cli(`user delete ${emailOf('gone')} --yes`);
    for (const name of ['bea', 'gone']) {
      await until(`the shop to let go of ${name}'s email`, () => shop.record(shop.ids[name]).email !== emailOf(name));
      jocoso.addUser('CUSTOMER', undefined, emailOf(name));
      const newcomer = await visitor(t, emailOf(name));
      const id = await shop.idOf(newcomer);
      assert.ok(id && id !== shop.ids[name], `${name}: ${id}`);
      assert.deepEqual(await shop.orders(newcomer), []);
    }
    const bea = await visitor(t, 'bea.nueva@example.com', OLD_PASSWORD);
    assert.deepEqual(await shop.orders(bea), [shop.oldOrders.bea]);
  });

  test('staff reach the dashboard with fitting roles, and a demotion takes that away', async (t) => {
    assert.equal(await shop.reach(await visitor(t, emailOf('seller'), OLD_PASSWORD)), 'SELLER');
    const email = jocoso.addUser('ADMIN');
    const page = await visitor(t, email);
    assert.equal(await shop.reach(page), 'ADMIN');
    for (const role of ['SELLER', 'CUSTOMER']) {
      cli(`user role ${email} ${role}`);
      await soon('the old role to end', async () => !(await shop.idOf(page)));
      await page.goto(shop.loginUrl);
      await signIn(page, email);
      assert.equal(await shop.reach(page), role);
    }
  });

  const endings = {
    'a logout': async (page) => {
      await page.goto(`${shop.url}/account`);
      await submit(page, '/account/logout');
    },
    'a revocation': (_, email) => cli(`user revoke ${email}`),
    'a disabling': (_, email) => cli(`user disable ${email}`),
  };
  for (const [name, end] of Object.entries(endings)) {
    test(`${name} ends the shop's own session`, async (t) => {
      const email = jocoso.addUser();
      const [page, copy] = [await visitor(t, email), await openPage(t)];
      assert.ok(await shop.idOf(page));
      await copy.context().addCookies(await page.context().cookies());
      assert.ok(await shop.idOf(copy));
      await end(page, email);
      await soon("the shop's session to end", async () => !(await shop.idOf(copy)));
      assert.equal(await shop.idOf(page), null);
    });
  }

  test('signing out of the shop signs out of Jocoso', async (t) => {
    const email = jocoso.addUser();
    const page = await visitor(t, email);
    await shop.signOut(page);
    assert.equal(await shop.idOf(page), null);
    await page.goto(`${shop.url}/account`);
    assert.match(page.url(), /\/account\/login/);
    assert.deepEqual(JSON.parse(cli(`user sessions ${email} --json`)), []);
  });

  test('a changed email, name and phone reach the shop, and so does an erasure', async (t) => {
    const [email, changed] = [jocoso.addUser(), 'ximena.quiroga@example.com'];
    const page = await visitor(t, email);
    const id = await shop.idOf(page);
    await shop.goToCheckout(page);
    await shop.pay(page);
    await shop.signOut(page);
    await page.goto(shop.loginUrl);
    await signIn(page, email);
    await page.goto(`${shop.url}/account`);
    await submit(page, '/account/data/fields', { 'fields.phone': '9 7654 3210' });
    jocoso.cli('user', 'set', email, "name=Ximena O'Quiroga <b>");
    cli(`user email ${email} ${changed}`);
    await until('the changes', () => shop.record(id).email === changed);
    assert.match(shop.record(id).name, /^Ximena O'Quiroga/);
    assert.equal(shop.record(id).phone, '+56976543210');

    cli(`user delete ${changed} --erase --yes`);
    await until('the erasure', () => shop.record(id).email !== changed);
    const traces = () => shop.everything().split('\n').filter((row) => new RegExp(`ximena|quiroga|76543210|${email}`, 'i').test(row));
    await soon('the rest of it', () => traces().length === 0).catch(() => assert.deepEqual(traces(), []));
  });

  test("the shop's own forms lead to Jocoso", async (t) => {
    const page = await openPage(t);
    for (const path of shop.oldForms) {
      await page.goto(shop.url + path);
      await arrive(page);
      assert.match(new URL(page.url()).pathname, /^\/account\//, path);
    }
  });

  test('no old password opens anything, until the owner asks for the way back in', async (t) => {
    const page = await openPage(t);
    for (const name of ['owner', 'ana', 'forgotten']) assert.deepEqual(await shop.doorsThatOpen(page, name), [], name);
    await jocoso.stop();
    if (shop.hasGuests) {
      await shop.goToCheckout(page);
      assert.ok(await shop.pay(page, newEmail()));
    }
    await shop.rescue();
    assert.deepEqual(await shop.doorsThatOpen(page, 'ana'), []);
    await shop.signInByRescue(page, 'owner');
    assert.equal(await shop.reach(page), 'ADMIN');
  });
}
