import { createLedger, type Ledger } from '@x/ckbfs/ledger';
import { type ByteSink, type ByteSource, toByteSource, unshared } from '@x/primitives';

/** Where one layout is kept between writing it and reading it back. */
export interface Scratch {
  /** Keeps what `write` produces, and returns a way to read it. */
  save<T>(write: (sink: ByteSink) => Promise<T>): Promise<{ written: T; saved: ByteSource }>;
  createLedger(): Promise<Ledger>;
  /** Discards everything. */
  clear(): Promise<void>;
}

export const MEMORY_SCRATCH: Scratch = {
  async save(write) {
    // Browsers move large Blobs out of memory, which they cannot do with arrays.
    const parts: Blob[] = [];
    const written = await write((chunk) => parts.push(new Blob([unshared(chunk)])));
    return { written, saved: toByteSource(new Blob(parts)) };
  },
  createLedger: async () => createLedger(),
  clear: async () => {},
};
