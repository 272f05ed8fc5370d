/** A folder as a web page. @module */
import { escapeText, type Files, type Item } from '@x/primitives';
import { isPathPart } from './paths.ts';

const PAGE_SIZE = 1000;
const HEADERS = {
  'cache-control': 'no-cache',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
  'content-type': 'text/html; charset=utf-8',
};
const STYLE =
  ':root{color-scheme:light dark;font-family:system-ui}td,th{padding:.1em 2em .1em 0;text-align:left}td+td,th+th{text-align:right}';

/** Lists up to 1,000 items. The query `?page=2` gives the next ones. */
export async function listingResponse(request: Request, files: Files, folder: string): Promise<Response> {
  const page = Number(/[?&]page=([1-9]\d{0,8})(&|$)/.exec(request.url)?.[1] ?? 1);
  const prefix = folder === '' ? '' : `${folder}/`;
  const rows = folder === '' ? [] : ['<tr><td><a href="../">../</a><td>'];
  let count = 0;
  for await (const item of files.list(folder, { signal: request.signal })) {
    count++;
    if (count > page * PAGE_SIZE) break;
    if (count > (page - 1) * PAGE_SIZE) rows.push(rowOf(item, prefix));
  }
  const title = escapeHtml(`/${prefix}`);
  const html = [
    '<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">',
    `<title>${title}</title><style>${STYLE}</style><h1>${title}</h1>`,
    '<table><tr><th>Name<th>Bytes',
    ...rows,
    '</table>',
    count > page * PAGE_SIZE ? `<p><a href="?page=${page + 1}" rel="next">Next page</a>\n` : '',
  ];
  return new Response(html.join('\n'), { headers: HEADERS });
}

/** A name that no URL can reach, such as `../a`, is shown without a link. */
function rowOf({ name, type, size }: Item, prefix: string): string {
  const part = name.slice(prefix.length);
  const slash = type === 'folder' ? '/' : '';
  const text = escapeHtml(part + slash);
  const isLinked = type !== 'symlink' && isPathPart(part);
  const cell = isLinked ? `<a href="./${encodeURIComponent(part)}${slash}">${text}</a>` : text;
  return `<tr><td>${cell}<td>${type === 'file' ? (size?.toLocaleString('en-US') ?? '') : ''}`;
}

function escapeHtml(text: string): string {
  return escapeText(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
