// The bundle holds copies of other people's code, whose licences ask that their notices go with it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_ROOT = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const NOTICE_FILE = /^(licen[cs]e|notice|copying)/i;
const FIRST_COMMENT = /^(?:"use strict";\s*)?(\/\*.*?\*\/|(?:\/\/[^\n]*\n)+)/s;

/** Writes THIRD-PARTY-NOTICES.txt, with the notices of every package that has code in the bundle. */
export function licenceNotices() {
  return {
    name: 'licence notices',
    generateBundle(_, files) {
      const modules = Object.values(files).flatMap((file) => file.moduleIds ?? []);
      const roots = new Set(modules.flatMap((id) => PACKAGE_ROOT.exec(id) ?? []));
      const notices = [...roots].map((root) =>
        noticeOf(
          root,
          modules.filter((id) => PACKAGE_ROOT.exec(id)?.[0] === root),
        ),
      );
      const source = `${notices.sort().join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
      this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-NOTICES.txt', source });
    },
  };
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
