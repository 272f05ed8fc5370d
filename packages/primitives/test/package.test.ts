import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';

test.each([
  [
    'index',
    `ByteReader Field StowageError adler32 backendPicker checkBytes checkChoice checkInteger checkLimit checkPaths chunksOf
    collectBytes concatBytes createMemorySink createSha256 decodeText decodeUtf8 decodeVarint describeValue
    encodeUtf8 encodeVarint equalBytes escapeText extractKeyText
    formatHex instantiateKernel isLikelySecret isStowageError isZero mapConcurrent parseHex parseSecretKey readRange sha256
    sizeOf sleep streamRange throwIfAborted toByteSource unshared untilAborted viewOf withSink yieldToEventLoop`,
  ],
  [
    'http/index',
    'createRpcCaller httpError isTemporaryFailure openHttpSource openRequest parseHttpUrl retryTemporary sendRequest',
  ],
  [
    'node/index',
    'containsSecret fromSystemPath listFiles openFileSource readFileStart readFullySync removeOnExit toSystemPath withFileErrors withFileSource withLock writeFileAtomic writeFolderAtomic',
  ],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(/\s+/));
});

testExamples(new URL('../README.md', import.meta.url));
