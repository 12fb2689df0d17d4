// Takes every form through a double click, a reload, Back and a lost cookie, through nginx on a slow line.

import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { arrive, fill, openPage, submit, totpCode } from './browser.js';
import { FORMS } from './forms.js';
import { PASSWORD, newEmail } from './jocoso.js';
import { planOpenId } from './openid.js';
import { addPasskey, plugIn } from './passkeys.js';
import { startShop } from './shop.js';
import { startSmtp } from './smtp.js';

const DELAY = 300;
const CART = '/checkout?cart=42';
const TO_CART = `?return_to=${encodeURIComponent(CART)}`;

/** What comes before the form under test goes straight to Jocoso, past the slow line. */
class Buyer {
  email = newEmail();

  constructor(shop, page) {
    Object.assign(this, { shop, page, jocoso: shop.jocoso });
  }

  open = (path) => this.page.goto(this.shop.url + path + TO_CART);
  openLink = async (name) => this.page.goto(await this.shop.smtp.linkTo(this.email, name));

  /** An app stays signed in too. */
  async register({ signedIn = true, confirmed = false } = {}) {
    if (confirmed) this.email = this.jocoso.addUser();
    const credentials = { email: this.email, password: PASSWORD };
    this.token = (await this.jocoso.post(confirmed ? '/auth/login' : '/auth/register', credentials)).accessToken;
    if (signedIn) await this.#signIn(credentials);
  }

  async #signIn(credentials) {
    const answer = await fetch(`${this.jocoso.url}/auth/login`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', Origin: this.shop.url },
      body: JSON.stringify({ ...credentials, useCookies: true }),
    });
    const pairs = answer.headers.getSetCookie().map((line) => line.split(';')[0].split('='));
    await this.page.context().addCookies(pairs.map(([name, value]) => ({ name, value, url: this.shop.url })));
    this.isSignedIn = true;
  }

  async enrol() {
    this.secret = (await this.jocoso.post('/auth/2fa/setup', { password: PASSWORD }, this.token)).secret;
    this.recoveryCodes = (await this.jocoso.post('/auth/2fa/verify', { code: totpCode(this.secret) }, this.token)).recoveryCodes;
    if (this.isSignedIn) await this.#signIn({ email: this.email, password: PASSWORD, recoveryCode: this.recoveryCodes.pop() });
  }

  plugIn = () => plugIn(this.page, { autofill: false });
  addPasskey = () => addPasskey(this.jocoso, this.shop.url, this.token);
  knowProvider = () => this.shop.openid.knowAs(this.page, this.email);
  toProvider = () => this.knowProvider().then(() => this.open('/account/connect/work'));

  async onAnotherDevice(action, fields = {}) {
    const body = new URLSearchParams({ csrf: this.email.split('@')[0], return_to: CART, email: this.email, ...fields });
    const headers = { Cookie: `__Host-jocoso_csrf=${body.get('csrf')}` };
    assert.equal((await fetch(this.jocoso.url + action, { method: 'POST', headers, body, redirect: 'manual' })).status, 303);
  }

  async loseEmail() {
    const confirm = async (email) => {
      const token = new URL(await this.shop.smtp.linkTo(email, 'verify')).searchParams.get('token');
      await this.jocoso.post('/auth/email/verify', { token }, this.token);
    };
    await this.register({ signedIn: false });
    await confirm(this.email);
    await this.jocoso.post('/auth/email/change', { newEmail: `thief.${this.email}`, password: PASSWORD }, this.token);
    await confirm(`thief.${this.email}`);
  }
}

const isAtCart = (page) => page.url().endsWith(CART);

/** At the cart, or on a page of ours that still knows the way there. */
async function assertOnTheWay(page, action) {
  if (isAtCart(page)) return assert.equal(await page.locator('h1').innerText(), 'The shop');
  assert.ok(await page.getByRole('link', { name: 'Back to the shop' }).isVisible(), `${page.url()} is not our page`);
  const ways = page.locator(`[name=return_to][value*="cart"], a[href*="cart"]`);
  // That link is mailed unasked, on no journey.
  assert.ok(action === '/account/undo' || (await ways.count()) > 0, `${page.url()} has lost the cart`);
}

async function assertEnd(page, action) {
  const { ends } = FORMS[action];
  if (ends === 'cart') assert.ok(isAtCart(page), `ended at ${page.url()}`);
  else assert.match(await page.locator('main').innerText(), ends);
  assert.equal(await page.locator('.alert:visible').count(), 0);
  await assertOnTheWay(page, action);
}

/** Both clicks are sent before either is answered. */
export async function clickTwice(button, line, { needsScript = false } = {}) {
  const page = button.page();
  await button.scrollIntoViewIfNeeded();
  const { x, y } = await button.boundingBox();
  // The script of a passkey sends its form once, after the authenticator has answered.
  const sent = () => needsScript || page.waitForRequest((it) => it.isNavigationRequest() && it.method() === 'POST');
  const click = () => Promise.all([sent(), page.mouse.click(x + 20, y + 20)]);
  const twice = () => click().then(() => sleep(DELAY / 2)).then(click);
  await Promise.all([page.waitForEvent('load'), line.holdDuring(twice)]);
  await arrive(page);
}

const DETOURS = {
  async 'a double click'({ page, shop }, action, fields) {
    await clickTwice(await fill(page, action, fields()), shop.line, FORMS[action]);
    await assertEnd(page, action);
  },

  async 'a reload, and Back'({ page }, action, fields) {
    await submit(page, action, fields());
    await assertEnd(page, action);
    page.on('request', (request) => request.isNavigationRequest() && assert.equal(request.method(), 'GET'));
    await page.reload();
    await assertEnd(page, action);
    await page.goBack();
    await arrive(page);
    await assertOnTheWay(page, action);
    // Only a link that has just been used may complain.
    for (const alert of await page.locator('.alert:visible').allInnerTexts()) assert.match(alert, /already used, but you are signed in|already has its email back/);
  },

  async 'a lost cookie'(buyer, action, fields) {
    const { page } = buyer;
    await page.context().clearCookies({ name: /csrf/ });
    await submit(page, action, fields());
    // Signing out does not wait for a second try, since its user may have left by then.
    if (!action.startsWith('/account/logout')) {
      assert.match(await page.locator('.notice').innerText(), /nothing was changed/);
      await page.reload();
      await FORMS[action].again?.(buyer);
      await submit(page, action, fields());
    }
    await assertEnd(page, action);
  },
};

export async function takeEveryDetour(t, options) {
  const [smtp, openid] = [await startSmtp(), await planOpenId('work')];
  const settings = { ...smtp.settings, ...openid.settings, 'sign_in.mailed_code': true, 'limits.enabled': false, 'audit.entries_per_day': 999 };
  const shop = { smtp, openid, ...(await startShop('nginx', settings, { delay: DELAY })) };
  await openid.start(shop.url);
  const forms = Object.entries(FORMS).filter(([, form]) => options.javaScriptEnabled || !form.needsScript);
  const expected = [];
  const run = (action, form, name, detour) =>
    t.test(`${action}: ${name}`, async (t) => {
      const buyer = new Buyer(shop, await openPage(t, { viewport: { width: 390, height: 844 }, ...options }));
      await form.reach(buyer);
      await detour(buyer, action, () => form.fields?.(buyer));
      if (form.event) expected.push([buyer.email, form.event]);
    });
  await Promise.all(forms.flatMap(([action, form]) => Object.entries(DETOURS).map((detour) => run(action, form, ...detour))));

  const log = JSON.parse(shop.jocoso.cli('audit', '--json'));
  for (const [email, event] of expected) {
    assert.equal(log.filter((entry) => entry.email === email && entry.event === event).length, 1, `${event} of ${email}`);
  }
}
