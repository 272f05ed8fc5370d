import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';

test.each([
  [
    'index',
    `ByteList ByteReader Field StowageError adler32 backendPicker checkBytes checkChoice checkInteger checkLimit checkPaths chunksOf
    collectBytes concatBytes createMemorySink createSha256 decodeText decodeUtf8 decodeVarint describeValue
    encodeUtf8 encodeVarint equalBytes escapeText extractKeyText
    formatHex instantiateKernel isLikelySecret isStowageError isZero mapConcurrent parseHex parseSecretKey providedKernel readRange sha256
    sizeOf sleep streamRange throwIfAborted toByteSource unshared untilAborted viewOf withSink yieldToEventLoop
    bufferResponse checkFormat createQueue ChunkReader Rechunker checkVersion formatCount formatNumber formatDecimal formatSize withDetails isInputFile isRereadable isNotFound toInputFile toReadableStream`,
  ],
  [
    'http/index',
    'createRetrier createRpcCaller downloadOnce httpError isTemporaryFailure openHttpSource openRequest parseHttpUrl retryTemporary sendRequest',
  ],
  [
    'node/index',
    'containsSecret fileJournal findFileSet findKilledWrites journalPath saveFiles withFileSources fromSystemPath isPrivateOrExecutable listFiles openFileSource readFileStart readFullySync removeOnExit toSystemPath withFileErrors withFileSource withLock writeFileAtomic writeFolderAtomic',
  ],
  ['files/index', 'SharedCache createFiles openItem selectItems verifyFiles'],
  ['server/index', 'selectRange serveHandler withCors'],
  ['provide-kernel', 'provideKernel'],
  ['media-type', 'mediaTypeOf'],
  ['multihash', 'findHash'],
  ['publish/index', 'JournalLog confirmQuote createKeyGuard createPlan'],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(/\s+/).sort());
});

testExamples(new URL('../README.md', import.meta.url));
