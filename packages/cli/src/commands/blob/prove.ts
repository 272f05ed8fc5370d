import { type BlobVersion, formatProof, loadBlob, proveRange } from '@x/ddrp-blob';
import { checkInteger, encodeUtf8, equalBytes, formatHex, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize } from '../../shell/format.ts';
import { statInput, withContent } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type HeaderFlags, headerFields, readHeader } from './headers.ts';
import { loadStored } from './stores.ts';

interface ProveFlags extends HeaderFlags, OutputFlags {
  readonly header?: string;
  readonly offset?: number;
  readonly length?: number;
  readonly sector?: number;
}

export async function prove(_: Context, source: string, flags: ProveFlags): Promise<Report> {
  const { sector } = flags;
  if (sector === undefined && flags.length === undefined) throw usageError('give --length, or --sector');
  const { header, blob } = await loadSigned(source, flags);
  const offset =
    sector === undefined ? (flags.offset ?? 0) : checkInteger('--sector', sector, 0, 255) * blob.sectorSize;
  const length = flags.length ?? blob.sectorSize;
  const document = encodeUtf8(formatProof({ header, proof: proveRange(blob, offset, length) }));
  await writeOutput(flags, async (sink) => sink(document));
  const proved = `${count(length, 'byte')} at offset ${offset}, in a proof of ${formatSize(document.length)}`;
  return {
    json: { ...header, offset, length, proofSize: document.length },
    text: () => fields({ proved, ...headerFields(header) }),
  };
}

async function loadSigned(source: string, flags: ProveFlags): Promise<Pick<BlobVersion, 'header' | 'blob'>> {
  if (flags.header === undefined) {
    if ((await statInput(source))?.isDirectory()) return loadStored(source, flags);
    throw usageError("give the file's signed header with --header");
  }
  const header = await readHeader(flags.header, flags);
  const blob = await withContent(source, (content) => loadBlob(content, { profile: header.profile }));
  if (equalBytes(blob.root(), header.root)) return { header, blob };
  const message = `${source} has the ${header.profile} root ${formatHex(blob.root())}, and the header signs ${formatHex(header.root)}`;
  throw new StowageError('ROOT_MISMATCH', message);
}
