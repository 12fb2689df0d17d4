// The Node package as a shop gets it: built, packed, and installed from the tarball.

import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mustRun, scratch } from './process.js';

export const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const MODULES = inRepository('tests/e2e/node_modules');
const OFFLINE = ['--offline', '--no-audit', '--no-fund', '--no-update-notifier'];
const SHARED = { strict: true, target: 'ES2022', experimentalDecorators: true, emitDecoratorMetadata: true, types: ['node'] };

let tarball;

function pack() {
  const cwd = scratch('package');
  const filter = (path) => !/^(node_modules|dist)$|\.tgz$/.test(basename(path));
  cpSync(inRepository('data/clients/node'), cwd, { recursive: true, filter });
  symlinkSync(MODULES, join(cwd, 'node_modules'));
  return join(cwd, mustRun('npm', ['pack', ...OFFLINE], { cwd }).trim().split('\n').at(-1));
}

/** A new project that has the package. Its peers are the suite's, found one directory up. */
export function newProject({ type = 'commonjs', peers = true } = {}) {
  const parent = scratch('project');
  const cwd = join(parent, 'shop');
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  mkdirSync(cwd);
  write('package.json', JSON.stringify({ name: 'shop', type }));
  mustRun('npm', ['install', ...OFFLINE, (tarball ??= pack())], { cwd });
  if (peers) symlinkSync(MODULES, join(parent, 'node_modules'));
  return {
    path: (name) => join(cwd, name),
    write,
    node: (...args) => mustRun(process.execPath, args, { cwd }),

    /** Checks the types of these files of the repository, and leaves their JavaScript here. */
    compile(paths, options) {
      for (const path of paths) cpSync(inRepository(path), join(cwd, basename(path)));
      write('tsconfig.json', JSON.stringify({ compilerOptions: { ...SHARED, ...options } }));
      mustRun(join(MODULES, '.bin/tsc'), [], { cwd });
    },
  };
}
