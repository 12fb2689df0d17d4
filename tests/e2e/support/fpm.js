// php-fpm, and a site for it in which every script answers with what it was given.

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freePort, scratch, serve } from './process.js';

const SOURCE = `<?php
$photo = isset($_FILES['photo']) ? hash_file('sha256', $_FILES['photo']['tmp_name']) : null;
$script = substr(__FILE__, strlen($_SERVER['DOCUMENT_ROOT']));
echo json_encode(['script' => $script, 'server' => $_SERVER, 'form' => $_POST, 'photo' => $photo]);
`;

/** A file whose name has `.ph` or `.inc` holds that script, and any other its own name. */
export async function startFpm(files, source = SOURCE, workers = 2) {
  const directory = scratch('fpm');
  const [root, socket, config] = ['shop', 'fpm.sock', 'fpm.conf'].map((name) => join(directory, name));
  for (const name of files) {
    mkdirSync(dirname(root + name), { recursive: true });
    writeFileSync(root + name, /\.(ph|inc)/i.test(name) ? source : name);
  }
  const port = await freePort();
  const pool = (name, address) => `[${name}]\nlisten = ${address}\npm = static\npm.max_children = ${workers}\nphp_value[opcache.revalidate_freq] = 0\nphp_value[upload_max_filesize] = 8M\n`;
  writeFileSync(config, `[global]\nerror_log = ${directory}/fpm.log\n${pool('socket', socket)}${pool('tcp', `127.0.0.1:${port}`)}`);
  const program = readdirSync('/usr/sbin').find((name) => name.startsWith('php-fpm')) ?? 'php-fpm';
  await serve(program, ['--nodaemonize', '--allow-to-run-as-root', '--fpm-config', config], { port, signal: 'SIGTERM' });
  return { root, bySocket: `php:${root},${socket}`, byPort: `php:${root},127.0.0.1:${port}` };
}
