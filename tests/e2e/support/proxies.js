// The proxies, running what `jocoso proxy` prints. Only port 80 and the files' places are changed.

import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asEnvironment } from './jocoso.js';
import { mustRun, scratch, serve, until } from './process.js';

const fromCondaForge = (path) => join(process.env.E2E_SERVERS, path);

/** The system's own, which are years old on Debian, and a current release of each. */
export const VERSIONS = {
  nginx: { kind: 'nginx', program: 'nginx' },
  caddy: { kind: 'caddy', program: 'caddy' },
  'current nginx': { kind: 'nginx', program: fromCondaForge('sbin/nginx') },
  'current caddy': { kind: 'caddy', program: fromCondaForge('bin/caddy') },
  traefik: { kind: 'traefik', program: fromCondaForge('bin/traefik') },
};
export const everyVersion = Object.keys(VERSIONS);
/** For what Traefik cannot do. docs/traefik.md lists it. */
export const allButTraefik = everyVersion.filter((name) => name !== 'traefik');
// Some of its matchers expand the braces in a visitor's own text.
VERSIONS['caddy 2.11.1'] = { kind: 'caddy', program: fromCondaForge('older/bin/caddy') };

const directories = new Map();

/** All that the proxy on these ports has logged, of requests and of errors. */
export function logsOf(ports) {
  const directory = directories.get(ports.https ?? ports.http);
  const files = readdirSync(directory).filter((name) => name.endsWith('.log'));
  return files.map((name) => readFileSync(join(directory, name), 'utf8')).join('');
}

/** The file for a shop at `url`, printed with no data directory. */
export function printed(proxy, url, jocosoPort, options) {
  const settings = { 'server.public_url': url, 'server.listen': `127.0.0.1:${jocosoPort}` };
  const env = { JOCOSO_DATA_DIR: join(scratch('none'), 'data'), ...asEnvironment(settings) };
  return mustRun(process.env.E2E_BINARY, ['proxy', VERSIONS[proxy].kind, ...options], { env });
}

export function changed(text, original, replacement) {
  const result = text.replaceAll(original, replacement);
  assert.notEqual(result, text, `the file no longer has ${original}`);
  return result;
}

/** For `url`, on `ports.https`. With `site: null`, Jocoso is alone there. */
export function startProxy(proxy, { tls, ports, url = `https://localhost:${ports.https}`, site = `127.0.0.1:${ports.site}`, options = [] }) {
  const all = [...(site ? ['--site', site] : ['--no-site']), '--cert', tls.cert, '--key', tls.key, ...options];
  const print = (...more) => printed(proxy, url, ports.jocoso, [...all, ...more]);
  const offPort80 = (text) => changed(text, /127\.0\.0\.1:80\b/g, `127.0.0.1:${ports.http}`);
  const { kind } = VERSIONS[proxy];
  if (kind === 'traefik') return runProxy(proxy, [print()], ports, { global: offPort80(print('--global')) });
  return runProxy(proxy, [kind === 'nginx' ? offPort80(print()) : print()], ports);
}

/** Runs each of `texts` as a file of its own, beside the host's `otherSites`. `global` is what `--global` printed. */
export async function runProxy(proxy, texts, ports, { otherSites = '', global } = {}) {
  const { kind, program } = VERSIONS[proxy];
  const [directory, port] = [scratch('proxy'), ports.https ?? ports.http];
  directories.set(port, directory);
  const [shops, main] = [join(directory, 'shops'), join(directory, 'main.yml')];
  mkdirSync(shops);
  const host = { nginx: nginxHost, caddy: caddyHost, traefik: traefikHost }[kind]({ directory, shops, main, ports, otherSites, global });
  for (const [index, text] of texts.entries()) {
    writeFileSync(join(shops, `${index}.yml`), kind === 'nginx' ? changed(text, '/var/log/nginx', directory) : text);
  }
  writeFileSync(main, host.config);
  const script = 'exec "$@" >"$0" 2>&1';
  const server = await serve('sh', ['-c', script, join(directory, 'output.log'), program, ...host.args], { port, env: host.env }).catch((error) => {
    throw new Error(`${proxy} did not start:\n${logsOf(ports)}`, { cause: error });
  });
  await host.loaded?.();
  return server;
}

/** What a distribution's nginx.conf does for conf.d, with nothing kept outside the directory. */
function nginxHost({ directory, shops, main, otherSites }) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  // conda-forge's build wants a group that Debian lacks.
  const user = process.getuid() === 0 ? 'user root;' : '';
  const config = `${user} daemon off; master_process off; pid nginx.pid; error_log stderr warn; events {}
    http { access_log access.log; types { text/css css; text/html html; } ${temporary.join(' ')} include ${shops}/*; ${otherSites} }`;
  return { config, args: ['-e', 'stderr', '-p', directory, '-c', main] };
}

/** The global options keep Caddy on loopback, with its own authority in place of a public one. */
function caddyHost({ directory, shops, main, ports, otherSites, global = '{\n}\n' }) {
  const options = ['admin off', 'default_bind 127.0.0.1', 'local_certs', 'skip_install_trust'];
  if (ports.https) options.push(`http_port ${ports.http}`, `https_port ${ports.https}`);
  const config = `${changed(global, /^\{$/gm, `{\n\t${options.join('\n\t')}`)}\n${otherSites}import ${shops}/*\n`;
  const env = { HOME: directory, XDG_CONFIG_HOME: directory, XDG_DATA_HOME: directory };
  return { config, env, args: ['run', '--adapter', 'caddyfile', '--config', main] };
}

/** Traefik would ask its makers for news. And it opens its ports before it has read any file. */
function traefikHost({ shops, main, global }) {
  assert.doesNotMatch(global, /acme/, 'a test must not ask for a public certificate');
  const [port, path] = [/^ {2}web:\n +address: '.*:(\d+)'/m.exec(global)[1], '/loaded'];
  const probe = { rule: `Host(\`127.0.0.1\`) && Path(\`${path}\`)`, entryPoints: ['web'], service: 'noop@internal' };
  writeFileSync(join(shops, 'probe.yml'), JSON.stringify({ http: { routers: { probe } } }));
  const config = `${changed(global, '/etc/traefik/dynamic', shops)}\nlog: { level: WARN, noColor: true }\nglobal: { checkNewVersion: false, sendAnonymousUsage: false }\n`;
  const loaded = () => until('Traefik to read its files', async () => (await fetch(`http://127.0.0.1:${port}${path}`).catch(() => ({}))).status === 418);
  return { config, loaded, args: ['--configFile', main] };
}

/** The root certificate of the Caddy on these ports. */
export const authorityOf = (ports) => join(directories.get(ports.https), 'caddy/pki/authorities/local/root.crt');
