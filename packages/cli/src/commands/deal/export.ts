/** `deal export`: the folder in a set of deals as one plain CAR. @module */
import { exportCar } from '@x/car-deal/provider';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields, formatSize } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type Deals, describeCheck, type FolderFlags, withDealSources } from './folders.ts';

export type ExportFlags = FolderFlags & OutputFlags;

export function exportFolder(context: Context, deals: Deals, flags: ExportFlags): Promise<Report> {
  return withDealSources(context, deals, flags, async (sources, options) => {
    const onProgress = context.progress('exporting');
    const car = await writeOutput(flags, (sink) => exportCar(sources, sink, { ...options, onProgress }));
    const { rootPath, verifiedAgainst, blockCount, size } = car;
    const roots = car.roots.map(String);
    const rootCid = roots.length === 1 ? roots[0] : undefined;
    if (rootPath !== '')
      context.note(`The CAR's root is the folder ${rootPath}. A CAR does not keep that name.`);
    const lines = fields({
      root: rootCid ?? count(roots.length, 'root'),
      verified: describeCheck(verifiedAgainst),
      written: `${flags.output} (${count(blockCount, 'block')}, ${formatSize(size)})`,
    });
    return { json: { rootCid, roots, rootPath, verifiedAgainst, blockCount, size }, text: () => lines };
  });
}
