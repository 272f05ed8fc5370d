/** Two faults of Node's `fetch`, and the options that avoid them. @module */

interface Dispatcher {
  dispatch(request: object, handler: object): boolean;
}

/**
 * Node gives up on a request after 300 s, whatever our own time-out is. This lifts that limit, and otherwise
 * leaves the request to the program's dispatcher, so that a proxy that it has set is still used.
 */
const WITHOUT_TIME_LIMITS: Dispatcher = {
  dispatch(request, handler) {
    const globals = globalThis as Record<symbol, Dispatcher | undefined>;
    const [older, newer] = [1, 2].map((version) => globals[Symbol.for(`undici.globalDispatcher.${version}`)]);
    const dispatcher = ('onRequestStart' in handler ? (newer ?? older) : older) as Dispatcher;
    return dispatcher.dispatch({ ...request, headersTimeout: 0, bodyTimeout: 0 }, handler);
  },
};

/** Options for `fetch`, or none outside Node. */
export function nodeFetchOptions(hasLargeBody: boolean): object {
  const versions = globalThis.process?.versions;
  if (!versions?.undici || versions.bun || versions.deno) return {};
  // Unless redirects are errors, Node keeps a copy of the whole body in case it must be sent again.
  return { dispatcher: WITHOUT_TIME_LIMITS, ...(hasLargeBody && { redirect: 'error', window: null }) };
}
