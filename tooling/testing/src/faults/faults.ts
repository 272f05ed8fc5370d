/** The faults that the harness injects. @module */

export interface Fault {
  readonly name: string;
  /** Whether the server gets the request. */
  readonly delivered: boolean;
  /** What the client gets: an HTTP status, a broken connection, silence, an old answer, or nothing ever again. */
  readonly effect: number | 'disconnect' | 'silence' | 'one write behind' | 'all writes behind' | 'death';
}

export const FAULTS: readonly Fault[] = [
  { name: 'a failure before the server acts', delivered: false, effect: 'disconnect' },
  { name: 'a lost reply', delivered: true, effect: 'disconnect' },
  { name: 'a reply that never comes', delivered: true, effect: 'silence' },
  { name: 'HTTP 408', delivered: false, effect: 408 },
  { name: 'HTTP 500', delivered: false, effect: 500 },
  { name: 'HTTP 500 after the server acts', delivered: true, effect: 500 },
  { name: 'HTTP 520', delivered: false, effect: 520 },
  { name: 'HTTP 520 after the server acts', delivered: true, effect: 520 },
  { name: 'a backend that lacks the last write', delivered: false, effect: 'one write behind' },
  { name: 'a backend that lacks all writes', delivered: false, effect: 'all writes behind' },
  { name: 'death before the server acts', delivered: false, effect: 'death' },
  { name: 'death after the server acts', delivered: true, effect: 'death' },
];

/** One request of a run. */
export interface Step {
  readonly description: string;
  /** The whole request as text, by which its repeats are recognised. */
  readonly key: string;
  /** What the server had accepted, and the journal, before it. */
  readonly state: string;
  /** Whether it changed what the server has accepted. */
  isWrite: boolean;
  /** How many writes the server had accepted before it, in this run and earlier ones. */
  readonly earlierWrites: number;
}

export function isLagging({ effect }: Fault): boolean {
  return effect === 'one write behind' || effect === 'all writes behind';
}

/** Whether the client only fails to get an answer, so that it can ask again. */
export function isTemporary(fault: Fault): boolean {
  return !isLagging(fault) && fault.effect !== 'death';
}

/** Leaves out a fault only where it could not differ from another one in the list, or from no fault. */
export function faultsFor({ isWrite, earlierWrites }: Step): Fault[] {
  return FAULTS.filter(({ delivered, effect }) => {
    if (effect === 'one write behind') return earlierWrites > 0;
    if (effect === 'all writes behind') return earlierWrites > 1;
    return isWrite || !delivered || effect === 'silence';
  });
}
