/** One server and one journal, against which an operation is run again and again. @module */
import { setImmediate } from 'node:timers';
import { vi } from 'vitest';
import { type Fault, isLagging, type Step } from './faults.ts';
import type { FaultClient, FaultScenario, FaultServer } from './scenario.ts';

export interface Injection {
  readonly fault: Fault;
  /** A request's position in the run, from 0; or the keys of requests that each fail at every other try. */
  readonly position: number | ReadonlySet<string>;
  /** Whether the request at that position changed nothing in the run without this fault. */
  readonly isRead: boolean;
}

export type Ending<Result> =
  | { readonly kind: 'done'; readonly result: Result }
  | { readonly kind: 'failed'; readonly error: unknown }
  | { readonly kind: 'killed' };

interface RecordedRequest {
  readonly url: string;
  readonly init: { method: string; headers: Headers; body: ArrayBuffer | null };
}

const SERVER_URL = 'http://127.0.0.1:1';
/** In simulated time. */
const LONGEST_RUN = 24 * 3_600_000;

export class Trial<Server extends FaultServer, Result> {
  readonly server: Server;
  readonly #scenario: FaultScenario<Server, Result>;
  readonly #delivered: { request: RecordedRequest; isWrite: boolean }[] = [];
  #journal: string | undefined;
  /** Requests are answered one at a time, so that each change of state has one cause. */
  #queue: Promise<unknown> = Promise.resolve();
  #unanswered = 0;

  constructor(scenario: FaultScenario<Server, Result>, server: Server) {
    this.#scenario = scenario;
    this.server = server;
  }

  /** Two trials with the same state resume in the same way. */
  get state(): string {
    return acceptedBy(this.server) + this.#journal;
  }

  async run(injection?: Injection): Promise<{ ending: Ending<Result>; steps: readonly Step[] }> {
    const steps: Step[] = [];
    const ended = new AbortController();
    let ending: Ending<Result> | undefined;
    const end = (how: Ending<Result>): void => {
      ending ??= how;
    };

    const exchange = async (request: RecordedRequest): Promise<Response | undefined> => {
      if (ending !== undefined) return undefined;
      const key = keyOf(request);
      const fault = injection && hits(injection, key, steps) ? injection.fault : undefined;
      const earlierWrites = this.#delivered.filter(({ isWrite }) => isWrite).length;
      const step: Step = {
        description: describe(request),
        key,
        state: this.state,
        isWrite: false,
        earlierWrites,
      };
      steps.push(step);
      if (fault === undefined) return this.#deliver(request, step);
      if (isLagging(fault)) return this.#askLaggingBackend(request, step, fault);
      if (fault.delivered) await this.#deliver(request, step);
      if (fault.effect === 'death') end({ kind: 'killed' });
      if (fault.effect === 'disconnect')
        throw new TypeError('fetch failed', { cause: { code: 'ECONNRESET' } });
      return typeof fault.effect === 'number'
        ? new Response(`<html><h1>Error ${fault.effect}</h1></html>`, { status: fault.effect })
        : undefined;
    };

    const client: FaultClient = {
      url: SERVER_URL,
      signal: ended.signal,
      fetch: async (url, init) => (await this.#enqueue(url, init, exchange)) ?? new Promise(() => {}),
      journal: {
        load: () => this.#journal,
        save: (text) => {
          if (ending === undefined) this.#journal = text;
        },
      },
    };
    this.#scenario.run(client, this.server).then(
      (result) => end({ kind: 'done', result }),
      (error) => end({ kind: 'failed', error }),
    );
    await this.passTimeUntil(() => ending !== undefined);
    ended.abort();
    await this.#queue;
    return { ending: ending as Ending<Result>, steps };
  }

  /** Skips to the next timer whenever the client has nothing else to wait for. */
  async passTimeUntil(isOver: () => boolean): Promise<void> {
    for (const started = Date.now(); ; ) {
      const [wasIdle, answered] = [this.#unanswered === 0, this.#queue];
      // Two turns, because a client that yields to the event loop needs one more to read its reply.
      for (const _ of [1, 2]) await new Promise((resolve) => setImmediate(resolve));
      if (isOver()) return;
      if (Date.now() - started > LONGEST_RUN) throw new Error('the operation never ends');
      if (wasIdle && this.#unanswered === 0 && answered === this.#queue) vi.advanceTimersToNextTimer();
    }
  }

  #enqueue<T>(
    url: string | URL | Request,
    init: RequestInit | undefined,
    exchange: (request: RecordedRequest) => Promise<T>,
  ): Promise<T> {
    this.#unanswered++;
    const answered = this.#queue.then(async () => {
      const request = new Request(url, { ...init, signal: null });
      const { method, headers } = request;
      const body = request.body === null ? null : await request.arrayBuffer();
      return exchange({ url: request.url, init: { method, headers, body } });
    });
    this.#queue = answered.catch(() => {}).then(() => this.#unanswered--);
    return answered;
  }

  async #deliver(request: RecordedRequest, step: Step): Promise<Response> {
    const { response, isWrite } = await ask(this.server, request);
    this.#delivered.push({ request, isWrite });
    step.isWrite = isWrite;
    return response;
  }

  /** The lagging backend is a second server that has had only the requests before a write. */
  async #askLaggingBackend(request: RecordedRequest, step: Step, fault: Fault): Promise<Response> {
    const writes = this.#delivered.map(({ isWrite }) => isWrite);
    const firstMissed = fault.effect === 'one write behind' ? writes.lastIndexOf(true) : writes.indexOf(true);
    const backend = await this.#scenario.start();
    for (const earlier of this.#delivered.slice(0, Math.max(0, firstMissed)))
      await ask(backend, earlier.request);
    const { response, isWrite } = await ask(backend, request);
    // What a backend accepts, it passes on to the network.
    if (isWrite) await this.#deliver(request, step);
    return response;
  }
}

async function ask(
  server: FaultServer,
  { url, init }: RecordedRequest,
): Promise<{ response: Response; isWrite: boolean }> {
  const before = acceptedBy(server);
  const response = await server.answer(new Request(url, init));
  return { response, isWrite: acceptedBy(server) !== before };
}

function acceptedBy(server: FaultServer): string {
  return JSON.stringify(server.accepted(), (_, value) => (typeof value === 'bigint' ? String(value) : value));
}

function hits({ position }: Injection, key: string, earlier: readonly Step[]): boolean {
  if (typeof position === 'number') return position === earlier.length;
  return position.has(key) && earlier.filter((step) => step.key === key).length % 2 === 0;
}

function keyOf({ url, init }: RecordedRequest): string {
  return `${init.method} ${url} ${Buffer.from(init.body ?? new ArrayBuffer(0)).toString('latin1')}`;
}

function describe({ url, init }: RecordedRequest): string {
  const start = new TextDecoder().decode(init.body?.slice(0, 100));
  return /"method":"([^"]+)"/.exec(start)?.[1] ?? `${init.method} ${new URL(url).pathname}`;
}
