// The bundle holds copies of other people's code, whose licences ask that their notices go with it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_ROOT = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const NOTICE_FILE = /^(licen[cs]e|notice|copying)/i;
const FIRST_COMMENT = /^(?:"use strict";\s*)?(\/\*.*?\*\/|(?:\/\/[^\n]*\n)+)/s;

/** Returns the notices of every package that one of these modules belongs to. */
export function licenceNotices(modules) {
  const byPackage = new Map();
  for (const path of modules) {
    const root = PACKAGE_ROOT.exec(path)?.[0];
    if (root !== undefined) byPackage.set(root, [...(byPackage.get(root) ?? []), path]);
  }
  const notices = [...byPackage].map(([root, paths]) => noticeOf(root, paths));
  return `${notices.sort().join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

function noticeOf(root, modules) {
  const read = (path) => readFileSync(path, 'utf8');
  const { name, version, license, repository } = JSON.parse(read(join(root, 'package.json')));
  const heading = [`${name} ${version}`, `Licence: ${license}`, `Source: ${repository?.url ?? repository}`];
  const files = readdirSync(root).filter((file) => NOTICE_FILE.test(file));
  // Some packages have their notices only at the top of each module.
  const comments = modules.map((id) => FIRST_COMMENT.exec(read(id))?.[1] ?? '');
  const texts = new Set([
    ...files.sort().map((file) => read(join(root, file))),
    ...comments.filter((comment) => /copyright|licen[cs]e/i.test(comment)).sort(),
  ]);
  return [heading.join('\n'), ...texts].map((text) => text.trim()).join('\n\n');
}
