import {
  chmodSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { MiB } from './folders.ts';

const file = (name, size = 0, more = {}) => ({ name, content: seededBytes(size, name), ...more });
const folder = (name, more = {}) => ({ type: 'folder', name, ...more });
const link = (name, target, more = {}) => ({ type: 'symlink', name, target, ...more });
const kept = (mode, seconds = 1_700_000_000, nanoseconds = 250_000_000) => ({
  attributes: { mode, mtime: { seconds, nanoseconds } },
});
const many = (count, nameOf, more = {}) => Array.from({ length: count }, (_, i) => file(nameOf(i), 0, more));

/** With a last name of 105 characters, or of 89 with attributes, the folder's block has exactly 256 KiB. */
const nearThreshold = (lastLength, more = {}) => [
  folder('', more),
  ...many(1065, (i) => String(i).padStart(200, '0'), more),
  file('z'.repeat(lastLength), 0, more),
];

export const projectTree = () => [
  folder('', kept(0o750)),
  file('.env', 20, kept(0o600)),
  folder('bin', kept(0o711, 1_600_000_000, 0)),
  file('bin/run', 300, kept(0o755, 1_600_000_001, 123_456_000)),
  file('bin/su', 5, kept(0o6755)),
  link('current', 'bin/run', kept(undefined, 1_500_000_000)),
  link('dangling', '/no/such/pläce', kept(undefined)),
  file('empty', 0, kept(0o644, 0, 0)),
  file('old', 3, kept(0o444, -6, 500_000_000)),
  folder('tmp', kept(0o1777)),
  file('video', 2 * MiB + 1, kept(0o640)),
];

/**
 * Each `root` is what Kubo 0.40.1 printed for `ipfs add -r --hidden`, in a repository with the profile unixfs-v1-2025.
 * For trees with attributes, it also got `--preserve-mode --preserve-mtime --raw-leaves=false`. live/kubo.test.ts
 * asks it again.
 */
export const KUBO_TREES = [
  { title: 'nothing', items: () => [], root: 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354' },
  {
    title: 'one empty file',
    items: () => [file('a')],
    root: 'bafybeihwqttitc7rssowlfhx3edhljr3kb5ax5l52pt7r3zdtbg5na7bhu',
  },
  {
    title: 'one subfolder',
    items: () => [file('2024/june/a', 5), file('2024/june/b', 6)],
    root: 'bafybeibcwf4swqun4h47demiy6yzizvh4bxz7vv4luvjhjhjbgbc4a5qp4',
  },
  {
    title: 'one empty subfolder',
    items: () => [folder('a/b')],
    root: 'bafybeicourxysmtbe5hacxqico4d5hyvh7gqkrwlmqa4ew7zufn3pj3juu',
  },
  {
    title: 'links, empty folders and files around one block',
    items: () => [folder('e'), link('l', '../x'), file('a', MiB - 1), file('b', MiB), file('c', MiB + 1)],
    root: 'bafybeiczxj3dzflznk672tjawdbnpwr4rbmtmb2xujtvq2aixobcllf6eu',
  },
  {
    title: 'names that UTF-8 and UTF-16 sort differently',
    items: () => ['\u{1f600}', '\uff5e', 'é', 'z', 'a.b', 'a/b', 'a-b'].map((name) => file(name, 1)),
    root: 'bafybeietp23yqlf5vfcskdqonmratcc3v5o4gfo7553pni6fkeh7u2lj4y',
  },
  {
    title: '1,001 short names',
    items: () => many(1001, (i) => `${i}.txt`),
    root: 'bafybeibx5unku3rvftt4owh5v6xtlqs63yfywvnqtndvbabdco4umvtwuu',
  },
  {
    title: 'a block of 256 KiB',
    items: () => nearThreshold(105),
    rootSize: 262_144,
    root: 'bafybeifcgy4fgzvgjp727hisqoi2issgsddxlndd2v6cc5kpoyhjalmc54',
  },
  {
    title: 'one byte more',
    items: () => nearThreshold(106),
    root: 'bafybeicdcdks4atiivtivi2ys3b5ifenfz2duyc232rvpakdjnslngvrxm',
  },
  {
    title: 'modes and times',
    preserve: true,
    items: projectTree,
    root: 'bafybeia7sffb3juqfi5nzfaioo2xzd4s4lpp4wqxqqojhghalii4l6dffu',
  },
  {
    title: 'modes and times, in a block of 256 KiB',
    preserve: true,
    items: () => nearThreshold(89, kept(0o755)),
    rootSize: 262_144,
    root: 'bafybeidtrn55s3arrv2g4o3kfddqea3iyg7n3fnycojc7z4hfliavmye2a',
  },
  {
    title: 'modes and times, and one byte more',
    preserve: true,
    items: () => nearThreshold(90, kept(0o755)),
    root: 'bafybeic34fa3cssmydbjf5kkl4dazgk526j3of5vgc7waapcuy33y3j2ki',
  },
];

/** Folders with one file of zeros, named `zeros`. Their roots come from Kubo in the same way. */
export const KUBO_LARGE_FILES = [
  {
    title: '1,024 blocks',
    size: 1024 * MiB,
    root: 'bafybeihrqguv3nbassjiy73kbpl5jl4llrnx7hive2fahgwc3ux3ssw7ji',
  },
  {
    title: '1,025 blocks',
    size: 1024 * MiB + 1,
    root: 'bafybeicl5ibz4qe5kuwaubl5obavzhjiodta4hosn3b7pmexhw5ukpf544',
  },
  {
    title: '1,025 blocks, with a mode and a time',
    size: 1024 * MiB + 1,
    preserve: true,
    root: 'bafybeidtgppilyj2rtthzamo5fhvbenh67nmfg2ep6ip756tjplvvwk52u',
  },
].map((each) => {
  const more = each.preserve ? kept(0o755) : {};
  return {
    ...each,
    items: () => [folder('', more), { name: 'zeros', size: each.size, content: '', ...more }],
  };
});

/** Writes the items to a new folder, and returns its path. */
export function writeTree(items) {
  const top = join(scratchDirectory(), 'tree');
  mkdirSync(top);
  for (const { type, name, target, content, size } of items) {
    const path = join(top, name);
    mkdirSync(type === 'folder' ? path : dirname(path), { recursive: true });
    if (type === 'symlink') symlinkSync(target, path);
    if (content !== undefined) writeFileSync(path, content);
    if (size !== undefined) truncateSync(path, size);
  }
  for (const { name, attributes } of items.filter((item) => item.attributes)) {
    const { mode, mtime } = attributes;
    if (mode !== undefined) chmodSync(join(top, name), mode);
    // Node takes a negative number for "now", and cuts off what is below a microsecond.
    const time = String(mtime.seconds + (mtime.nanoseconds + (mtime.nanoseconds % 1e6 ? 400 : 0)) / 1e9);
    lutimesSync(join(top, name), time, time);
  }
  return top;
}

/** Everything that a restore should keep of a folder on disk, by name. Times are in microseconds. */
export function describeTree(top, name = '') {
  const path = join(top, name);
  const stats = lstatSync(path, { bigint: true });
  const item = { time: stats.mtimeNs / 1000n };
  if (stats.isSymbolicLink()) return { [name]: { ...item, target: readlinkSync(path) } };
  const mode = Number(stats.mode) & 0o7777;
  if (stats.isFile()) return { [name]: { ...item, mode, hash: sha256Hex(readFileSync(path)) } };
  const children = readdirSync(path).map((child) => describeTree(top, join(name, child)));
  return Object.assign({ [name]: { ...item, mode } }, ...children);
}
