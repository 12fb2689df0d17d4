// nginx and Caddy, running the files in data/proxy with only addresses and certificates changed.

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, serve } from './process.js';

export const PROXIES = { nginx: startNginx, caddy: startCaddy };

function localCopy(name, { tls, ports }, listeners) {
  let text = readFileSync(new URL(`../../../data/proxy/${name}`, import.meta.url), 'utf8');
  for (const [shipped, local] of [
    ['127.0.0.1:8000', `127.0.0.1:${ports.jocoso}`],
    [/127\.0\.0\.1:3000\b/g, `127.0.0.1:${ports.site}`],
    ['/etc/ssl/shop/fullchain.pem', tls.cert],
    ['/etc/ssl/shop/privkey.pem', tls.key],
    ['https://shop.example.com', `https://localhost:${ports.https}`],
    ...listeners,
  ]) {
    assert.notEqual(text.replaceAll(shipped, local), text, `${name} no longer has ${shipped}`);
    text = text.replaceAll(shipped, local);
  }
  const directory = scratch('proxy');
  writeFileSync(join(directory, name), text);
  return { directory, file: join(directory, name) };
}

function startNginx(setup) {
  const { http, https } = setup.ports;
  const { directory, file } = localCopy('nginx.conf', setup, [
    ['listen 80', `listen 127.0.0.1:${http}`],
    ['listen 443', `listen 127.0.0.1:${https}`],
    ['[::]:80', `127.0.0.2:${http}`],
    ['[::]:443', `127.0.0.2:${https}`],
    ['shop.example.com', 'localhost'],
  ]);
  // What a distribution's nginx.conf does for conf.d, with nothing kept outside the directory.
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const main = join(directory, 'main.conf');
  writeFileSync(
    main,
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http { access_log off; ${temporary.join(' ')} include ${file}; }`,
  );
  return serve('nginx', ['-p', directory, '-c', main], { port: https });
}

function startCaddy(setup) {
  const { directory, file } = localCopy('Caddyfile', setup, [
    ['http://shop.example.com', `http://localhost:${setup.ports.http}`],
    ['admin off', 'admin off\n\tdefault_bind 127.0.0.1'],
  ]);
  const env = { HOME: directory, XDG_CONFIG_HOME: directory, XDG_DATA_HOME: directory };
  return serve('caddy', ['run', '--config', file], { port: setup.ports.https, env });
}
