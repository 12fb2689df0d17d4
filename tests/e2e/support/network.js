// A network namespace, joined to this one by a link that leads nowhere else.

import { randomInt } from 'node:crypto';
import { atEnd, mustRun, run } from './process.js';

export const canMakeNetworks = () => run('unshare', ['--net', '--mount', 'true']).status === 0;

const ip = (words) => mustRun('ip', words.split(' '));

/** From the range that is kept for tests of networks. One that is taken would lead to an earlier test's server. */
function freeSubnet() {
  const taken = ip('-4 route show table all');
  const free = Array.from({ length: 256 }, (_, third) => `198.18.${third}`).filter((start) => !taken.includes(`${start}.`));
  return free[randomInt(free.length)];
}

/** `enter` is a command that runs another in it. */
export function makeNetwork() {
  const [name, start] = [`jocoso${randomInt(1e6)}`, freeSubnet()];
  const [outside, inside] = [`${start}.1`, `${start}.2`];
  ip(`netns add ${name}`);
  atEnd(() => ip(`netns delete ${name}`));
  ip(`link add ${name} type veth peer name eth0 netns ${name}`);
  for (const [where, device, address] of [['', name, outside], [`-n ${name} `, 'eth0', inside]]) {
    ip(`${where}address add ${address}/30 dev ${device}`);
    ip(`${where}link set ${device} up`);
  }
  return { outside, inside, enter: ['ip', 'netns', 'exec', name] };
}
