/** `ckbfs quote`. @module */
import { adler32, type FileInfo, type Quote, quotePublish, quoteUpdate, readFileInfo } from '@x/ckbfs';
import { chunksOf, type Progress } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { adviseBundle } from './bundle-advice.ts';
import { connect } from './connect.ts';
import { priceLines, withoutPrefix } from './describe.ts';
import { inTermsOfCommand } from './errors.ts';
import { type NewFileFlags, namedInputs, type SizedInput } from './inputs.ts';

interface QuoteFlags extends NewFileFlags {
  readonly append?: string;
  readonly feeRate?: number;
  readonly payer?: string;
}

export async function quote(context: Context, paths: string[], flags: QuoteFlags): Promise<Report> {
  const files = await namedInputs(context, paths, flags);
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const { price, target, advice } = await findPrice(files, flags).catch(inTermsOfCommand);
  for (const warning of price.warnings ?? []) context.warn(warning);
  const checksum = files.length === 1 ? await checksumOf(context, files[0] as SizedInput, target) : null;
  // A new file has no URI yet, because its TypeID depends on the cell that will pay for it.
  const identifiers = { uri: target?.uri ?? null, typeId: target ? withoutPrefix(target.typeId) : null };
  return {
    json: { ...identifiers, checksum, size, ...price, costs: undefined, advice },
    text: () => fields({ size: formatSize(size), ...priceLines(price), advice }),
  };
}

/** `target` is the stored file that `--append` names. */
async function findPrice(
  files: SizedInput[],
  flags: QuoteFlags,
): Promise<{ price: Quote; target?: FileInfo; advice?: string | undefined }> {
  const { feeRate, to, scripts, protocol: version, payer: signer } = flags;
  if (flags.append === undefined) {
    // A new file is priced offline, unless the node must say whether a publish would use our own scripts.
    const network = flags.rpc && flags.ownScripts ? (await connect(flags)).network : undefined;
    const options = { feeRate, to, scripts, version, signer, network };
    return { price: quotePublish(files, options), advice: await adviseBundle(files, options) };
  }
  if (files.length > 1) throw usageError('--append takes one file');
  const { chain } = await connect(flags);
  const target = await readFileInfo(chain, flags.append);
  const update = { operation: 'append', size: (files[0] as SizedInput).size } as const;
  return { price: await quoteUpdate(chain, target.stateUri, update, { feeRate, signer }), target };
}

async function checksumOf(context: Context, file: SizedInput, target?: FileInfo): Promise<number> {
  let checksum = adler32(new Uint8Array(0), target?.checksum);
  const onProgress = ({ done }: Progress): void => context.onProgress({ done, total: file.size });
  for await (const chunk of chunksOf(file.content, { onProgress })) checksum = adler32(chunk, checksum);
  return checksum;
}
