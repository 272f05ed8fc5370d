/** What a test tells the fault harness about one paying or uploading operation. @module */

/** A mock server that answers in the test's own process. */
export interface FaultServer {
  answer(request: Request): Response | Promise<Response>;
  /**
   * What the server has accepted, as JSON data: for example the hashes of its transactions. It must
   * change with each write and with nothing else, because that is how writes are told from reads.
   */
  accepted(): unknown;
}

/** What one run of the operation may use. Only the journal outlives the run. */
export interface FaultClient {
  /** A loopback URL. Nothing listens there, so the client must be given `fetch` too. */
  readonly url: string;
  readonly fetch: typeof fetch;
  readonly journal: { load(): string | undefined; save(text: string): void };
  /** Fires after the run has been killed, only to end its timers. */
  readonly signal: AbortSignal;
}

export interface FaultScenario<Server extends FaultServer, Result> {
  /** Makes a server in its starting state, which must be the same each time. */
  start(): Server | Promise<Server>;
  /** Runs the operation once with a new client, as a new process would. */
  run(client: FaultClient, server: Server): Promise<Result>;
  /** The money spent and the content stored, as the server has them. It must equal the clean run's. */
  outcome(server: Server, result: Result): unknown;
  /** Checks an error that was thrown after the server had accepted a write of the same run. */
  checkError(error: Error & { code: string; details: Record<string, unknown> }, server: Server): unknown;
}
