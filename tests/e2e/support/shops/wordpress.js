// WordPress on MariaDB and php-fpm behind the printed Caddy file, connected as docs/wordpress.md says.

import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openPage, signIn } from '../browser.js';
import { startFpm } from '../fpm.js';
import { mustRun, run, scratch } from '../process.js';
import { startShop } from '../shop.js';
import { startSmtp } from '../smtp.js';
import { OLD_PASSWORD, PEOPLE, SETTINGS, emailOf } from './list.js';
import { startMariadb } from './mariadb.js';

const PACKAGING = join(import.meta.dirname, '../../../../scripts/package-wordpress');
const EXPORT = 'SELECT ID, user_email, user_pass, display_name, user_registered FROM wp_users';

const config = (url, database, more) => `<?php
const DB_NAME = 'shop', DB_USER = 'root', DB_PASSWORD = '', DB_HOST = '${database.host}', DB_CHARSET = 'utf8mb4', DB_COLLATE = '';
const WP_HOME = '${url}', WP_SITEURL = WP_HOME, FS_METHOD = 'direct', WP_HTTP_BLOCK_EXTERNAL = true, DISABLE_WP_CRON = true;
const WP_DEBUG = true, WP_DEBUG_DISPLAY = false, WP_DEBUG_LOG = __DIR__ . '/../php.log';
${more}
$table_prefix = 'wp_';
require_once ABSPATH . 'wp-settings.php';
`;

/** Trusts the test's certificate, mails nobody, and says who is signed in. */
const helpers = (ca) => `<?php
add_filter('http_request_args', fn ($args) => ['sslcertificates' => '${ca}'] + $args);
add_filter('pre_wp_mail', '__return_true');
add_action('wp_loaded', fn () => isset($_GET['who']) && wp_send_json(get_current_user_id()), 99);
`;

/** `stock` is PHP that sets the site up once its users exist, and returns `{ name: old order }`. */
export async function startWordPress(source, { files = {}, prepare = '', roles, stock }) {
  const [database, smtp, fpm] = await Promise.all([startMariadb(), startSmtp(), startFpm([], '', 6)]);
  const { url, jocoso, tls } = await startShop('caddy', { ...smtp.settings, ...SETTINGS }, { address: fpm.bySocket, options: ['--no-guards'] });
  const put = (path, text) => {
    mkdirSync(dirname(join(fpm.root, path)), { recursive: true });
    rmSync(join(fpm.root, path), { force: true });
    writeFileSync(join(fpm.root, path), text);
  };
  const php = (code, first = '') => {
    const input = `<?php ${first} $_SERVER['HTTP_HOST'] = 'localhost'; require '${fpm.root}/wp-load.php'; echo json_encode((function () { ${code} })());`;
    return JSON.parse(mustRun('php', ['-d', 'memory_limit=512M'], { input }));
  };

  mustRun('cp', ['--recursive', '--no-target-directory', source, fpm.root]);
  for (const [path, text] of Object.entries(files)) put(path, text);
  put('wp-config.php', config(url, database, ''));
  put('wp-content/mu-plugins/tests.php', helpers(tls.ca));
  php(`require ABSPATH . 'wp-admin/includes/upgrade.php'; wp_install('Tienda', 'installer', 'installer@example.com', true);`, 'const WP_INSTALLING = true;');
  php(`require_once ABSPATH . 'wp-admin/includes/plugin.php'; update_option('users_can_register', 1); ${prepare}`);
  const accounts = Object.entries(PEOPLE).map(
    ([name, role]) => `'${name}' => wp_insert_user(['user_login' => '${name}', 'user_email' => '${emailOf(name)}', 'role' => '${roles[role]}', 'user_pass' => wp_slash("${OLD_PASSWORD}")])`,
  );
  const ids = php(`return [${accounts}];`);
  const oldOrders = php(`$ids = json_decode('${JSON.stringify(ids)}', true); ${stock}`);
  const applicationPasswords = php(`return [${Object.entries(ids).map(([name, id]) => `'${name}' => WP_Application_Passwords::create_new_application_password(${id}, ['name' => 'app'])[0]`)}];`);

  const idOf = async (page) => (await (await page.request.get(`${url}/?who`)).json()) || null;
  async function typeOldPassword(page, name) {
    await page.goto(`${url}/wp-login.php`);
    // The page empties this field a moment after it has loaded.
    await page.waitForFunction(() => document.activeElement.id === 'user_login');
    await page.fill('#user_login', name);
    await page.fill('#user_pass', OLD_PASSWORD);
    await Promise.all([page.waitForURL((it) => !it.pathname.includes('wp-login')), page.click('#wp-submit')]);
  }

  async function doorsThatOpen(page, name) {
    const call = `<methodCall><methodName>wp.getProfile</methodName><params>${['1', name, OLD_PASSWORD].map((it) => `<param><value><string>${it}</string></value></param>`).join('')}</params></methodCall>`;
    const basic = `Basic ${btoa(`${name}:${applicationPasswords[name]}`)}`;
    const doors = {
      'XML-RPC': (await (await page.request.post(`${url}/xmlrpc.php`, { data: call })).text()).includes('user_id'),
      'application password': (await page.request.get(`${url}/?rest_route=/wp/v2/users/me`, { headers: { Authorization: basic } })).ok(),
      "a plugin's check": php(`return wp_check_password(wp_slash("${OLD_PASSWORD}"), get_userdata(${ids[name]})->user_pass, ${ids[name]});`),
      'a reset': php(`return ! is_wp_error(get_password_reset_key(get_userdata(${ids[name]})));`),
    };
    await page.request.post(`${url}/wp-login.php`, { form: { log: name, pwd: OLD_PASSWORD }, maxRedirects: 0 });
    doors['the form'] = await idOf(page);
    return Object.keys(doors).filter((door) => doors[door]);
  }

  /** The owner's steps. Jocoso knows her from its own set-up, so the import gives her no external id. */
  async function connect(t) {
    const [page, early] = [await openPage(t), await openPage(t)];
    assert.equal((await doorsThatOpen(early, 'ana')).length, 5);
    const file = join(scratch('export'), 'users.tsv');
    writeFileSync(file, database.query(`${EXPORT} WHERE user_login != 'forgotten'`));
    jocoso.addUser('ADMIN', undefined, emailOf('owner'));
    jocoso.cli('user', 'import', file);
    for (const name of ['seller', 'fired']) jocoso.cli('user', 'role', emailOf(name), 'SELLER');

    await typeOldPassword(page, 'owner');
    await page.goto(`${url}/wp-admin/plugin-install.php?tab=upload`);
    await page.setInputFiles('#pluginzip', mustRun(PACKAGING, [scratch('zip')]).trim());
    await page.locator('#install-plugin-submit').dispatchEvent('click');
    await page.getByRole('link', { name: 'Activate Plugin' }).click();
    await page.getByText('Plugin activated').waitFor();
    await page.goto(`${url}/wp-admin/options-general.php?page=jocoso`);
    const shell = (script) => mustRun('sh', ['-ec', `jocoso() { "$E2E_BINARY" "$@"; }\n${script}`], { env: jocoso.env });
    const printed = shell(await page.locator('.wrap pre').innerText());
    for (const [field, label] of [['client_id', 'client id'], ['client_secret', 'secret'], ['issuer', 'issuer']]) {
      await page.fill(`#${field}`, new RegExp(`^.*${label}:? +(\\S+)$`, 'im').exec(printed)[1]);
    }
    await page.click('#submit');
    await page.getByRole('link', { name: 'Sign in, and switch over' }).click();
    await signIn(page, emailOf('owner'));
    shell(/`(jocoso user set .*?)`/.exec(await page.locator('body').innerText())[1]);
    await page.getByRole('link', { name: 'Try again' }).click();
    await signIn(page, emailOf('owner'));
    await page.getByText('Everyone signs in through Jocoso.').waitFor();
    assert.equal(await idOf(page), ids.owner);
    assert.equal(await idOf(early), null);
  }

  const opens = async (page, path) => {
    const answer = await page.request.get(`${url}/wp-admin/${path}`, { maxRedirects: 0 });
    return answer.status() === 200;
  };
  return {
    url, jocoso, smtp, ids, oldOrders, php, connect, idOf, doorsThatOpen,
    loginUrl: `${url}/wp-login.php`,
    oldForms: ['', '?action=register', '?action=lostpassword', '?action=rp&key=k&login=ana'].map((query) => `/wp-login.php${query}`),
    everything: database.everything,
    reach: async (page) => ((await opens(page, 'plugins.php')) ? 'ADMIN' : (await opens(page, 'edit.php?post_type=page')) ? 'SELLER' : 'CUSTOMER'),
    record: (id) => php(`$user = get_userdata(${id}); return ['email' => $user->billing_email ?: $user->user_email, 'isStaff' => $user->has_cap('edit_pages'), 'name' => $user->display_name, 'phone' => $user->billing_phone];`),
    setEmail: (id, email) => database.query(`UPDATE wp_users SET user_email = '${email}' WHERE ID = ${id}`),
    rescue: () => put('wp-config.php', config(url, database, "define( 'JOCOSO_RESCUE', true );")),
    signInByRescue: typeOldPassword,
    hasLogged: (text) => run('grep', ['-F', text, join(fpm.root, '../php.log')]).stdout !== '',
    /** What PHP has said about the plugin. */
    complaints: () => run('grep', ['plugins/jocoso/', join(fpm.root, '../php.log')]).stdout,
  };
}
