/** Makes the writers of one name in this process wait for each other, instead of failing with `LOCKED`. @module */
import { type AbortOptions, createQueue, type Queue } from '@x/primitives';
import type { Replica } from '../replica.ts';

/** The writers that are running or waiting. Those of one name in one place share a queue. */
const writers = /* @__PURE__ */ new Set<{ place: unknown; name: string; queue: Queue }>();

export function inTurn<T>(
  replica: Replica,
  name: string,
  { signal }: AbortOptions,
  write: () => Promise<T>,
): Promise<T> {
  const place = replica.location ?? replica;
  const earlier = [...writers].find((other) => other.place === place && other.name === name);
  const writer = { place, name, queue: earlier?.queue ?? createQueue() };
  writers.add(writer);
  return writer.queue(write, signal).finally(() => writers.delete(writer));
}
