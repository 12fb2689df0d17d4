// The QR code as a real terminal shows it, read by zbar.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import speakeasy from 'speakeasy';
import { PASSWORD, startJocoso } from './support/jocoso.js';
import { atEnd, mustRun, scratch, until } from './support/process.js';

const EMAIL = 'carolina.munoz@example.com';
const PIXELS = 6;

/** Paints a pane's half blocks light on dark, and returns what zbar reads there. */
function scan(pane, directory) {
  const rows = pane.split('\n').flatMap((line) => ['█▀', '█▄'].map((ink) => [...line.padEnd(80)].map((cell) => ink.includes(cell))));
  const pixels = rows.flatMap((row) => Array(PIXELS).fill(row.map((isLit) => (isLit ? '0' : '1').repeat(PIXELS)).join('')));
  const picture = join(directory, 'pane.pbm');
  writeFileSync(picture, `P1\n${80 * PIXELS} ${pixels.length}\n${pixels.join('\n')}\n`);
  return mustRun('zbarimg', ['--quiet', '--raw', '--nodbus', picture]).trim();
}

for (const shopName of ['Jocoso', 'Ferretería y Menaje Ñuñoa']) {
  test(`the QR code of ${shopName} scans in an 80×24 tmux pane, also after a wrong code`, async () => {
    const { env } = await startJocoso({ 'totp.issuer': shopName });
    const directory = scratch('tmux');
    const tmux = (...args) => mustRun('tmux', ['-u', '-S', join(directory, 'socket'), '-f', '/dev/null', ...args], { env: { ...env, NO_COLOR: '' } });
    const showing = (pattern) =>
      until(`the pane to show ${pattern}`, () => [tmux('capture-pane', '-p')].find((pane) => pattern.test(pane.trimEnd())));
    const type = (text) => tmux('send-keys', text, 'Enter');
    tmux('new-session', '-d', '-x', '80', '-y', '24', 'sh', '-c', '"$0" user add "$1" --totp; sleep 120', process.env.E2E_BINARY, EMAIL);
    atEnd(() => tmux('kill-server'));
    assert.equal(tmux('display-message', '-p', '#{pane_width}x#{pane_height}').trim(), '80x24');

    for (const prompt of [/Password:$/, /Password again:$/]) {
      await showing(prompt);
      type(PASSWORD);
    }
    const uri = new URL(scan(await showing(/Code from the app:$/), directory));
    assert.deepEqual([decodeURIComponent(uri.pathname).endsWith(EMAIL), shopName.startsWith(uri.searchParams.get('issuer') || '?')], [true, true]);
    const code = (time) => speakeasy.totp({ secret: uri.searchParams.get('secret'), encoding: 'base32', time });
    type(code(60));
    assert.equal(scan(await showing(/is wrong.*Code from the app:$/), directory), uri.href);
    type(code(Date.now() / 1000));
    await showing(/TOTP is on/);
  });
}
