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
  // A new file costs the same everywhere, so only an append needs the chain.
  const chain = flags.append === undefined ? undefined : (await connect(flags)).chain;
  const target = chain && (await readFileInfo(chain, flags.append as string));
  const price =
    chain && target
      ? await quoteUpdate(chain, target.stateUri, { operation: 'append', size }, { feeRate, signer })
      : quotePublish(files, { feeRate, to, scripts, version, signer });
  for (const warning of price.warnings ?? []) context.warn(warning);
  const checksum =
    files.length === 1 ? await checksumOf(context, (files[0] as NamedInput).content, target?.checksum) : null;
  return {
    // A new file's name depends on the cell that will pay for it.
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

async function checksumOf({ onProgress }: Context, content: Content, previous = 1): Promise<number> {
  let checksum = previous;
  for await (const chunk of chunksOf(content, { onProgress })) checksum = adler32(chunk, checksum);
  return checksum;
}
