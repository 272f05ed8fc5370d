/** What the pages say about installing, once the packages have a scope of their own. @module */

const UNPUBLISHED = /^<!-- unpublished -->\n.*?^<!-- \/unpublished -->\n\n?/gms;
const INSTALL_LINK = /\[Install\]\(\.\.\/\.\.\/README\.md#install\)\s+(it|the\s+command)\b/g;

/** @param path from the root of the repository, with `/`. */
export function withInstallText(path: string, page: string, scope: string): string {
  const folder = /^packages\/([\w-]+)\/README\.md$/.exec(path)?.[1];
  if (folder === undefined) return page.replace(UNPUBLISHED, path === 'README.md' ? registryText(scope) : '');
  return page.replace(INSTALL_LINK, (_, what: string) => {
    const isCommand = what !== 'it' || folder === 'cli';
    const command = isCommand ? `npm install --global ${scope}/cli` : `npm install ${scope}/${folder}`;
    return `Install ${what} with \`${command}\``;
  });
}

function registryText(scope: string): string {
  return [
    'Install the package that you need, or the command:',
    '',
    '```sh',
    `npm install ${scope}/data-segment`,
    `npm install --global ${scope}/cli`,
    '```',
    '',
    'To use code that is not released yet, start from a clone, and take one of the two routes below.',
    '\n',
  ].join('\n');
}
