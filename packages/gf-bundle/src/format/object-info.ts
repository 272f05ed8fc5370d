/** The XML that a storage provider sends. Go's encoder writes it, so it is flat, escaped and without attributes. @module */
import { describeValue, parseHex, StowageError } from '@x/primitives';
import { HASH_SIZE } from './entry.ts';

/** What the chain records about an object, as a storage provider reports it. */
export interface ObjectInfo {
  readonly size: number;
  readonly contentType: string;
  /** Only `sealed` means stored. */
  readonly status: 'created' | 'sealed' | 'discontinued';
  readonly visibility: 'unspecified' | 'public' | 'private' | 'inherit';
  readonly checksums: readonly Uint8Array<ArrayBuffer>[];
}

const STATUSES = ['created', 'sealed', 'discontinued'] as const;
const VISIBILITIES = ['unspecified', 'public', 'private', 'inherit'] as const;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function isObjectInfo(xml: string): boolean {
  return xml.trimEnd().endsWith('</GfSpGetObjectMetaResponse>');
}

/** @throws {StowageError} `BAD_REPLY`; `PROVIDER_ERROR` for an empty reply, which means that there is no such object. */
export function parseObjectInfo(xml: string): ObjectInfo {
  if (isObjectInfo(xml) && /<GfSpGetObjectMetaResponse>\s*<\//.test(xml)) {
    throw new StowageError('PROVIDER_ERROR', 'the provider knows no such object');
  }
  const [start, end] = [xml.indexOf('<ObjectInfo>'), xml.indexOf('</ObjectInfo>')];
  if (!isObjectInfo(xml) || start < 0 || end < start) throw unexpected('reply', "an object's metadata", xml);
  const info = xml.slice(start, end);
  return {
    size: integerOf(info, 'PayloadSize', Number.MAX_SAFE_INTEGER),
    contentType: textsOf(info, 'ContentType')[0] ?? '',
    status: choiceOf(info, 'ObjectStatus', STATUSES),
    visibility: choiceOf(info, 'Visibility', VISIBILITIES),
    checksums: textsOf(info, 'Checksums').map(parseChecksum),
  };
}

export function parseBucketName(xml: string): string {
  return textsOf(xml, 'BucketName')[0] ?? '';
}

/**
 * To a browser, a universal URL answers every failure with a web page and status 200. Returns the page's
 * error name, such as `FILE_NOT_FOUND`, or `undefined` if this is no such page.
 */
export function parseErrorPage(html: string): string | undefined {
  if (!html.slice(0, 1000).includes('<title>BNB Greenfield</title>')) return undefined;
  // For a private object, the page is a wallet app that asks for a signature.
  if (html.includes('window.envConfig')) return 'NO_PERMISSION';
  return /const \w+="(FILE_NOT_FOUND|NO_PERMISSION|NO_ENOUGH_QUOTA)"/.exec(html)?.[1] ?? 'INTERNAL_ERROR';
}

/** S3 and similar servers send the same XML, but only a provider's codes are numbers. */
export function parseProviderError(xml: string): { code: number; message: string } | undefined {
  const [code = ''] = textsOf(xml, 'Code');
  if (!xml.includes('<Error>') || !/^\d{1,9}$/.test(code)) return undefined;
  return { code: Number(code), message: textsOf(xml, 'Message')[0] ?? '' };
}

function textsOf(xml: string, element: string): string[] {
  const matches = xml.matchAll(new RegExp(`<${element}>([^<]*)</${element}>`, 'g'));
  return [...matches].map(([, text = '']) => unescapeXml(text).trim());
}

function unescapeXml(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,4}|x[\da-fA-F]{1,4}));/g, (_, name, code) =>
    name === undefined ? String.fromCharCode(Number(`0${code}`)) : (ENTITIES[name] as string),
  );
}

function integerOf(xml: string, element: string, max: number): number {
  const [text = ''] = textsOf(xml, element);
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
  throw unexpected(element, `a whole number up to ${max}`, text);
}

function choiceOf<T>(xml: string, element: string, choices: readonly T[]): T {
  return choices[integerOf(xml, element, choices.length - 1)] as T;
}

/** Providers send base64, and their documentation shows hex. */
function parseChecksum(text: string): Uint8Array<ArrayBuffer> {
  // The last digit of base64 has two bits to spare, which must be zero.
  if (/^[A-Za-z\d+/]{42}[AEIMQUYcgkosw048]=$/.test(text)) {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  }
  try {
    return parseHex(text, 'a checksum', HASH_SIZE);
  } catch {
    throw unexpected('checksum', `${HASH_SIZE} bytes in base64 or hex`, text);
  }
}

function unexpected(what: string, expected: string, found: string): StowageError {
  return new StowageError(
    'BAD_REPLY',
    `the provider's ${what} must be ${expected}, got ${describeValue(found)}`,
  );
}
