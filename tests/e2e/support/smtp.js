// aiosmtpd, delivering to a Maildir.

import { readFileSync, readdirSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import PostalMime from 'postal-mime';
import { freePort, listen, scratch, serve, until } from './process.js';

export const mailSettings = (url) => ({ 'mail.smtp_url': url, 'mail.from': 'Tienda <cuentas@example.com>' });

export async function startSmtp(options = []) {
  const port = await freePort();
  const maildir = join(scratch('smtp'), 'mail');
  const args = ['-m', 'aiosmtpd', '-n', '-l', `127.0.0.1:${port}`, ...options, '-c', 'aiosmtpd.handlers.Mailbox', maildir];
  await serve(process.env.E2E_PYTHON, args, { port });

  const letters = () =>
    Promise.all(readdirSync(join(maildir, 'new')).map((name) => PostalMime.parse(readFileSync(join(maildir, 'new', name)))));
  const letterTo = (email, pattern) =>
    until(`a mail to ${email} with ${pattern}`, async () =>
      (await letters()).find((letter) => letter.to[0].address === email && pattern.test(letter.text)),
    );
  const linkTo = async (email, page) => {
    const pattern = new RegExp(`\\S+/account/${page}\\?token=\\S+`);
    return pattern.exec((await letterTo(email, pattern)).text)[0];
  };
  const codeTo = async (email) => /\d{8}/.exec((await letterTo(email, /^\d{8}$/m)).subject)[0];
  return { codeTo, port, settings: mailSettings(`smtp://127.0.0.1:${port}`), letters, letterTo, linkTo };
}

/** The settings for a mail server that turns every recipient away with `reason`. */
export async function startRefusingSmtp(reason) {
  const server = net.createServer((socket) => {
    socket.unref().write('220 localhost\r\n');
    createInterface({ input: socket })
      .on('line', (line) => socket.write(line.startsWith('RCPT') ? `550 5.1.1 ${reason}\r\n` : '250 OK\r\n'))
      .on('error', () => socket.destroy());
  });
  return mailSettings(`smtp://127.0.0.1:${await listen(server)}`);
}
