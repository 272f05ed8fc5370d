/** `ckbfs quote`. @module */
import { adler32, quotePublish, quoteUpdate, readFileInfo } from '@x/ckbfs';
import { type Content, chunksOf } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { connect } from './connect.ts';
import { priceLines, withoutPrefix } from './describe.ts';
import { type NamedInput, type NewFileFlags, namedInputs } from './inputs.ts';

interface QuoteFlags extends NewFileFlags {
  readonly append?: string;
  readonly feeRate?: number;
  readonly payer?: string;
}

export async function quote(context: Context, paths: string[], flags: QuoteFlags): Promise<Report> {
  const files = await namedInputs(context, paths, flags);
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const { feeRate, to, scripts, protocol: version, payer: signer } = flags;
  if (flags.append !== undefined && files.length > 1) throw usageError('--append takes one file');
  // A new file is priced offline, unless the node must say whether a publish would use our own scripts.
  const needsChain =
    flags.append !== undefined || (flags.rpc !== undefined && flags.ownScripts !== undefined);
  const { chain, network } = needsChain ? await connect(flags) : {};
  const target = chain && flags.append !== undefined ? await readFileInfo(chain, flags.append) : undefined;
  const price =
    chain && target
      ? await quoteUpdate(chain, target.stateUri, { operation: 'append', size }, { feeRate, signer })
      : quotePublish(files, { feeRate, to, scripts, version, signer, network });
  for (const warning of price.warnings ?? []) context.warn(warning);
  const checksum =
    files.length === 1 ? await checksumOf(context, (files[0] as NamedInput).content, target?.checksum) : null;
  return {
    // A new file has no URI yet, because its TypeID depends on the cell that will pay for it.
    json: {
      uri: target?.uri ?? null,
      typeId: target ? withoutPrefix(target.typeId) : null,
      checksum,
      size,
      ...price,
    },
    text: () => fields({ size: formatSize(size), ...priceLines(price) }),
  };
}

async function checksumOf({ onProgress }: Context, content: Content, previous?: number): Promise<number> {
  let checksum = adler32(new Uint8Array(0), previous);
  for await (const chunk of chunksOf(content, { onProgress })) checksum = adler32(chunk, checksum);
  return checksum;
}
