// The plugin in WooCommerce. No package of it can be installed here, so E2E_WOOCOMMERCE must name a copy.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openPage, signIn } from './support/browser.js';
import { checkShop } from './support/shops/list.js';
import { startWordPress } from './support/shops/wordpress.js';

const STOCK = `
$options = ['coming_soon' => 'no', 'default_country' => 'CL:CL-RM', 'cod_settings' => ['enabled' => 'yes', 'enable_for_virtual' => 'yes'],
  'erasure_request_removes_order_data' => 'yes', 'enable_myaccount_registration' => 'yes', 'enable_signup_and_login_from_checkout' => 'yes'];
foreach ($options as $name => $value) update_option("woocommerce_$name", $value);
delete_transient('_wc_activation_redirect');
$mug = new WC_Product_Simple();
$mug->set_props(['name' => 'Taza', 'regular_price' => '9', 'virtual' => true]);
update_option('mug', $mug->save());
update_option('classic', wp_insert_post(['post_type' => 'page', 'post_status' => 'publish', 'post_title' => 'Pay', 'post_content' => '[woocommerce_checkout]']));
return array_map(fn ($id) => (string) wc_create_order(['customer_id' => $id, 'status' => 'completed'])->get_id(), $ids);`;

async function checkWooCommerce(source) {
  const site = await startWordPress(source, {
    prepare: "activate_plugin('woocommerce/woocommerce.php');",
    roles: { ADMIN: 'administrator', SELLER: 'shop_manager', CUSTOMER: 'customer' },
    stock: STOCK,
  });
  const path = (url) => url.slice(site.url.length);
  const [mug, classic, checkout, account, orders, lost] = site.php(
    "return [get_option('mug'), get_permalink(get_option('classic')), wc_get_checkout_url(), wc_get_page_permalink('myaccount'), wc_get_account_endpoint_url('orders'), wc_lostpassword_url()];",
  );
  const fillCart = (page) => page.goto(`${site.url}/?add-to-cart=${mug}`);
  const ADDRESS = { first_name: 'Ana', last_name: 'Olmos', address_1: 'Los Olmos 12', city: 'Santiago' };

  async function placed(page) {
    await page.waitForURL(/order-received/);
    assert.match(await page.locator('body').innerText(), /Taza/);
    return /order-received[=/](\d+)/.exec(page.url())[1];
  }

  test('the owner installs the zip, and pastes three values', site.connect);

  test('the classic checkout leads through Jocoso too, and makes no account', async (t) => {
    const page = await openPage(t);
    await fillCart(page);
    await page.goto(classic);
    assert.equal(await page.locator('input[type=password], #createaccount').count(), 0);
    await page.locator('.jocoso-sign-in a').click();
    await signIn(page, site.jocoso.addUser());
    for (const [field, value] of Object.entries({ ...ADDRESS, phone: '912345678' })) await page.fill(`#billing_${field}`, value);
    await page.click('#place_order');
    assert.ok(await placed(page));
  });

  test('an app that asks to connect gets no form for a password', async (t) => {
    const [page, back] = [await openPage(t), encodeURIComponent(site.url)];
    await page.goto(`${site.url}/?wc-auth-version=1&wc-auth-route=login&app_name=App&scope=read&user_id=1&return_url=${back}&callback_url=${back}`);
    assert.deepEqual([await page.locator('input[type=password]').count(), await page.locator('.jocoso-sign-in').count()], [0, 1]);
  });

  checkShop({
    ...site,
    hasGuests: true,
    oldForms: [...site.oldForms, path(account), path(lost)],
    async goToCheckout(page) {
      await fillCart(page);
      await page.goto(checkout);
    },
    chooseSigningIn: (page) => page.locator('.wc-block-checkout__login-prompt').click(),
    async pay(page, guestEmail) {
      if (guestEmail) await page.fill('#email', guestEmail);
      for (const [field, value] of Object.entries(ADDRESS)) await page.fill(`#billing-${field}`, value);
      await page.getByRole('button', { name: 'Place order' }).click();
      return placed(page);
    },
    async orders(page) {
      await page.goto(orders);
      return (await page.locator('tbody .woocommerce-orders-table__cell-order-number').allInnerTexts()).map((it) => it.replace(/\D/g, ''));
    },
    async signOut(page) {
      await page.goto(account);
      await page.locator('.woocommerce-MyAccount-navigation').getByRole('link', { name: 'Log out' }).click();
      await page.waitForURL(`${site.url}/`);
    },
  });

  test('PHP has no complaint about the plugin', () => assert.equal(site.complaints(), ''));
}

if (process.env.E2E_WOOCOMMERCE) await checkWooCommerce(process.env.E2E_WOOCOMMERCE);
else test('WooCommerce', { skip: 'E2E_WOOCOMMERCE is not set' }, () => {});
