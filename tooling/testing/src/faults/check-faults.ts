/** Injects every fault at every request of a paying or uploading operation, and of its resume. @module */
import { expect, vi } from 'vitest';
import { type Fault, faultsFor, isLagging, isTemporary, type Step } from './faults.ts';
import type { FaultScenario, FaultServer } from './scenario.ts';
import { type Ending, type Injection, Trial } from './trial.ts';

export interface FaultReport {
  /** The requests of the clean run. */
  readonly requests: number;
  /** The different states in which a fault left the operation unfinished. */
  readonly interruptions: number;
  /** The combinations of faults that were tried. */
  readonly trials: number;
}

const MAX_RERUNS = 3;
/** Simulated milliseconds between the end of one run and the start of the next. */
const RERUN_DELAY = 5000;

/**
 * Fails unless the operation, rerun until it is done, always ends with the clean run's outcome, and
 * a failed read never stops it. Time is simulated, so clients keep their default time-outs and pauses.
 */
export async function checkFaults<Server extends FaultServer, Result>(
  scenario: FaultScenario<Server, Result>,
): Promise<FaultReport> {
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  });
  const startTime = Date.now();
  let trials = 0;

  /** Runs once for each injection, and then without faults until the operation is done. */
  async function play(injections: readonly Injection[]): Promise<Played> {
    trials++;
    vi.clearAllTimers();
    vi.setSystemTime(startTime);
    const trial = new Trial(scenario, await scenario.start());
    const story: string[] = [];
    let interruptedAt: string | undefined;
    let cleanSteps: readonly Step[] | undefined;
    try {
      for (let count = 0; ; count++) {
        const injection = injections[count];
        const { ending, steps } = await trial.run(injection);
        story.push(describeRun(injection, steps, ending));
        if (injection === undefined) cleanSteps ??= steps;
        if (ending.kind === 'done') {
          const outcome = await settle(trial, scenario.outcome(trial.server, ending.result));
          return { outcome, story, interruptedAt, cleanSteps: cleanSteps ?? [] };
        }
        if (ending.kind === 'failed') await checkFailure(ending.error, steps, injection, trial.server);
        if (injections.length === 0) throw new Error('the run without faults failed');
        if (count >= injections.length + MAX_RERUNS)
          throw new Error('rerunning never finishes the operation');
        interruptedAt ??= trial.state;
        await vi.advanceTimersByTimeAsync(RERUN_DELAY);
      }
    } catch (cause) {
      throw new Error(`${(cause as Error).message}\n${story.join('\n')}`, { cause });
    }
  }

  async function checkFailure(
    error: unknown,
    steps: readonly Step[],
    injection: Injection | undefined,
    server: Server,
  ): Promise<void> {
    if (!(error instanceof Error) || error.name !== 'StowageError') throw error;
    if (injection?.isRead && !isLagging(injection.fault))
      throw new Error('a temporary failure of a read stopped the operation');
    if (steps.some(({ isWrite }) => isWrite))
      await scenario.checkError(error as Parameters<typeof scenario.checkError>[0], server);
  }

  try {
    const clean = await play([]);
    if (!clean.cleanSteps.some(({ isWrite }) => isWrite)) throw new Error('the clean run wrote nothing');
    const check = async (injections: readonly Injection[]): Promise<Played> => {
      const played = await play(injections);
      expect(played.outcome, played.story.join('\n')).toEqual(clean.outcome);
      return played;
    };

    const interruptions = new Map<string, [first: Injection, resume: readonly Step[]]>();
    for (const first of injectionsInto(clean.cleanSteps)) {
      const { interruptedAt, cleanSteps } = await check([first]);
      if (interruptedAt !== undefined) interruptions.set(interruptedAt, [first, cleanSteps]);
    }
    for (const [first, resume] of interruptions.values()) {
      for (const second of injectionsIntoResume(resume)) await check([first, second]);
    }
    return { requests: clean.cleanSteps.length, interruptions: interruptions.size, trials };
  } finally {
    vi.useRealTimers();
  }
}

interface Played {
  readonly outcome: unknown;
  /** One line for each run, for the message of a failed check. */
  readonly story: readonly string[];
  /** The trial's state after its first run, unless that run finished. */
  readonly interruptedAt: string | undefined;
  /** The requests of the first run that had no fault. */
  readonly cleanSteps: readonly Step[];
}

function injectionsInto(steps: readonly Step[]): Injection[] {
  return steps.flatMap((step, position) => {
    // A death leaves only the state behind, so one is enough among the reads that share a state.
    const isStateTried = !step.isWrite && steps[position + 1]?.state === step.state;
    const faults = faultsFor(step).filter(({ effect }) => effect !== 'death' || !isStateTried);
    return faults.map((fault) => ({ fault, position, isRead: !step.isWrite }));
  });
}

/**
 * There are many resumes, and a client must ride out a failed read. So each kind of temporary fault hits
 * all reads of a resume in one trial, and not in a trial for each.
 */
function injectionsIntoResume(steps: readonly Step[]): Injection[] {
  const writes = new Set(steps.filter(({ isWrite }) => isWrite).map(({ key }) => key));
  const reads = new Set(steps.map(({ key }) => key).filter((key) => !writes.has(key)));
  const [single, onAllReads] = [[] as Injection[], new Map<Fault, Injection>()];
  for (const injection of injectionsInto(steps)) {
    const { fault, position } = injection;
    if (isTemporary(fault) && reads.has(steps[position as number]?.key ?? ''))
      onAllReads.set(fault, { fault, position: reads, isRead: true });
    else single.push(injection);
  }
  return [...single, ...onAllReads.values()];
}

/** Waits for a value whose computation may use timers. */
async function settle(
  trial: Pick<Trial<FaultServer, unknown>, 'passTimeUntil'>,
  value: unknown,
): Promise<unknown> {
  let isSettled = false;
  const settled = Promise.allSettled([value]).then(() => {
    isSettled = true;
  });
  await Promise.all([settled, trial.passTimeUntil(() => isSettled)]);
  return value;
}

function describeRun(
  injection: Injection | undefined,
  steps: readonly Step[],
  ending: Ending<unknown>,
): string {
  const position = injection?.position;
  const place =
    typeof position === 'number' ? `request ${position} (${steps[position]?.description})` : 'every read';
  const fault = injection === undefined ? 'no fault' : `${injection.fault.name} at ${place}`;
  return `A run with ${fault}: ${ending.kind === 'failed' ? String(ending.error) : ending.kind}`;
}
