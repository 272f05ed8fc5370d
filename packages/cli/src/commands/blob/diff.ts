import { diffBases, holdsFile, loadBlob, type SparseBlob } from '@x/ddrp-blob';
import type { Context, Report } from '../../shell/command.ts';
import { formatSize, paint } from '../../shell/format.ts';
import { statInput, withContent } from '../../shell/input.ts';
import type { HeaderFlags } from './headers.ts';
import { loadStored } from './stores.ts';

const MARKS = {
  empty: ['.', 'dim'],
  same: ['=', 'reset'],
  added: ['+', 'green'],
  changed: ['#', 'yellow'],
  cleared: ['-', 'red'],
} as const;

type State = keyof typeof MARKS;

const SIDE = 16;

export async function diff(context: Context, from: string, to: string, flags: HeaderFlags): Promise<Report> {
  const [older, newer] = await loadBoth([from, to], flags);
  if (holdsFile(older, 0) !== holdsFile(newer, 0)) {
    context.warn(
      'only one side was stored with "blob put", which shifts its bytes, so equal files differ too',
    );
  }
  const { profile, sectorSize } = older;
  const changed = diffBases(older.base(), newer.base());
  const states = Array.from({ length: SIDE * SIDE }, (_, id): State => {
    const [had, has] = [older, newer].map((blob) => !blob.isClear(id * sectorSize, sectorSize));
    if (!changed.includes(id)) return has ? 'same' : 'empty';
    if (had && has) return 'changed';
    return has ? 'added' : 'cleared';
  });
  const idsOf = (state: State): number[] => changed.filter((id) => states[id] === state);
  const roots = { oldRoot: older.root(), newRoot: newer.root() };
  const legend = Object.keys(MARKS).map((state) => `${mark(state as State)} ${state}`);
  const summary = `${changed.length} of ${states.length} sectors differ (${formatSize(sectorSize)} each)`;
  return {
    json: { profile, sectorSize, ...roots, changed, added: idsOf('added'), cleared: idsOf('cleared') },
    text: () => [...drawGrid(states), '', legend.join('  '), summary],
  };
}

/** Stores are loaded first, so that a file is read under the profile of the store that it is compared with. */
async function loadBoth(paths: readonly string[], flags: HeaderFlags): Promise<[SparseBlob, SparseBlob]> {
  let { profile } = flags;
  const blobs: SparseBlob[] = [];
  for (const [i, path] of paths.entries()) {
    if (!(await statInput(path))?.isDirectory()) continue;
    const { blob } = await loadStored(path, { ...flags, profile });
    blobs[i] = blob;
    profile = blob.profile;
  }
  for (const [i, path] of paths.entries())
    blobs[i] ??= await withContent(path, (content) => loadBlob(content, { profile }));
  return blobs as [SparseBlob, SparseBlob];
}

/** Draws 16 rows of 16 sectors. A sector's id is its row's label plus its column's. */
function drawGrid(states: readonly State[]): string[] {
  const steps = Array.from({ length: SIDE }, (_, i) => i);
  const label = (value: number): string => String(value).padStart(3);
  const rows = steps.map((row) => {
    const cells = states.slice(row * SIDE, (row + 1) * SIDE).map((state) => `  ${mark(state)}`);
    return paint('dim', label(row * SIDE)) + cells.join('');
  });
  return [paint('dim', `   ${steps.map(label).join('')}`), ...rows];
}

function mark(state: State): string {
  const [symbol, colour] = MARKS[state];
  return paint(colour, symbol);
}
