// The commands of docs/sources.md, read from the page so that the two cannot drift.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inRepository } from '../package.js';
import { mustRun } from '../process.js';

const SECTIONS = readFileSync(inRepository('docs/sources.md'), 'utf8').split(/^## /m);

/** The first command under this heading. */
export const commandFor = (source) => SECTIONS.find((section) => section.startsWith(source)).match(/^```sh\n(.*?)\n```$/ms)[1];

/** Runs that command, and returns the path of the file that it wrote. */
export function exportFrom(source, { cwd, env }) {
  const command = commandFor(source);
  mustRun('sh', ['-c', command], { cwd, env });
  return join(cwd, command.match(/> (\S+)$/)[1]);
}
