/** A field: its key in JSON, its value, and what it means. A field without a value is left out. */
export type Fact = readonly [
  key: string,
  value: string | number | bigint | Uint8Array | undefined,
  meaning: string,
];

/** What something is. Recognising it verifies nothing. */
export interface Finding {
  readonly kind: string;
  readonly title: string;
  readonly facts: readonly Fact[];
  /** The command that takes it further. */
  readonly next: string;
}
