// Debian's WordPress, without its database.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mustRun, scratch } from '../process.js';
import { commandFor } from './manual.js';

const SCRIPT = fileURLToPath(new URL('wordpress-users.php', import.meta.url));

const BATCH_ESCAPES = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\0': '\\0' };
const asBatchLine = (cells) => `${cells.map((cell) => [...cell].map((it) => BATCH_ESCAPES[it] ?? it).join('')).join('\t')}\n`;

/** The file is what `mysql --batch` prints for the manual's query. */
export function fromWordPress(people) {
  const made = JSON.parse(mustRun('php', [SCRIPT, process.env.E2E_WORDPRESS], { input: JSON.stringify(people) }));
  const columns = commandFor('WordPress').match(/^mysql --batch .*'SELECT (.*) FROM wp_users'/)[1].split(', ');
  const file = join(scratch('wordpress'), 'users.tsv');
  writeFileSync(file, [columns, ...made.map(({ row }) => columns.map((column) => row[column]))].map(asBatchLine).join(''));
  return { made, file };
}
