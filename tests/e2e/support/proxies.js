// nginx and Caddy, running the files in data/proxy with only addresses, certificates and log files changed.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, serve } from './process.js';

export const PROXIES = { nginx: startNginx, caddy: startCaddy };

const directories = new Map();

export const shipped = (name) => readFileSync(new URL(`../../../data/proxy/${name}`, import.meta.url), 'utf8');

/** All that the proxy on these ports has logged, of requests and of errors. */
export function logsOf(ports) {
  const directory = directories.get(ports.https);
  const files = readdirSync(directory).filter((name) => name.endsWith('.log'));
  return files.map((name) => readFileSync(join(directory, name), 'utf8')).join('');
}

function localCopy(name, { tls, ports }, changesIn) {
  const directory = scratch('proxy');
  directories.set(ports.https, directory);
  let text = shipped(name);
  for (const [original, local] of [
    ['127.0.0.1:8000', `127.0.0.1:${ports.jocoso}`],
    [/127\.0\.0\.1:3000\b/g, `127.0.0.1:${ports.site}`],
    ['/etc/ssl/shop/fullchain.pem', tls.cert],
    ['/etc/ssl/shop/privkey.pem', tls.key],
    ['https://shop.example.com', `https://localhost:${ports.https}`],
    ...changesIn(directory),
  ]) {
    assert.notEqual(text.replaceAll(original, local), text, `${name} no longer has ${original}`);
    text = text.replaceAll(original, local);
  }
  writeFileSync(join(directory, name), text);
  return { directory, file: join(directory, name) };
}

function startNginx(setup) {
  const { http, https } = setup.ports;
  const { directory, file } = localCopy('nginx.conf', setup, (logs) => [
    ['listen 80', `listen 127.0.0.1:${http}`],
    ['listen 443', `listen 127.0.0.1:${https}`],
    ['[::]:80', `127.0.0.2:${http}`],
    ['[::]:443', `127.0.0.2:${https}`],
    ['shop.example.com', 'localhost'],
    ['/var/log/nginx', logs],
  ]);
  // What a distribution's nginx.conf does for conf.d, with nothing kept outside the directory.
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const main = join(directory, 'main.conf');
  writeFileSync(
    main,
    `daemon off; master_process off; pid nginx.pid; error_log stderr; error_log error.log; events {}
     http { access_log access.log; ${temporary.join(' ')} include ${file}; }`,
  );
  return serve('nginx', ['-p', directory, '-c', main], { port: https });
}

function startCaddy(setup) {
  const { directory, file } = localCopy('Caddyfile', setup, (logs) => [
    ['http://shop.example.com', `http://localhost:${setup.ports.http}`],
    ['admin off', 'admin off\n\tdefault_bind 127.0.0.1'],
    ['output stderr', `output file ${logs}/caddy.log`],
  ]);
  const env = { HOME: directory, XDG_CONFIG_HOME: directory, XDG_DATA_HOME: directory };
  return serve('caddy', ['run', '--config', file], { port: setup.ports.https, env });
}
