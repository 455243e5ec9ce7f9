// Keeps one worker alive, and gives it one job at a time. Only the newest job matters.

const PATIENCE_MS = 4000; // A job that nobody wants gets this long, since a restart is slow too.

export class Runner {
  #worker = null;
  #isLoaded = false;
  #current = null;
  #waiting = null;
  #deadline;

  /** `onLoading` gets a fraction, then null. `onFailure` is told why Python could not start. */
  constructor(onLoading, onFailure) {
    Object.assign(this, { onLoading, onFailure });
    this.#restart();
  }

  /** A job has a `method` of the session, its `argument`, `onMessage`, and `onEnd`. */
  submit(job) {
    this.abandon();
    this.#waiting = job;
    if (!this.#worker) this.#restart();
    this.#advance();
  }

  /** No job that was submitted so far will be heard from again. */
  abandon() {
    this.#waiting = null;
    if (!this.#current || this.#current.isAbandoned) return;
    this.#current.isAbandoned = true;
    const left = this.#current.started + PATIENCE_MS - performance.now();
    this.#deadline = setTimeout(() => this.#restart(), Math.max(left, 0));
  }

  stop() {
    const job = this.#wanted();
    this.#waiting = null;
    if (this.#current) this.#restart();
    job?.onEnd("stopped");
  }

  #wanted() {
    return this.#waiting ?? (this.#current?.isAbandoned ? null : this.#current);
  }

  #advance() {
    if (!this.#isLoaded || this.#current || !this.#waiting) return;
    this.#current = { ...this.#waiting, started: performance.now() };
    this.#waiting = null;
    this.#worker.postMessage({ method: this.#current.method, argument: this.#current.argument });
  }

  #discardWorker() {
    clearTimeout(this.#deadline);
    this.#worker?.terminate();
    this.#worker = this.#current = null;
    this.#isLoaded = false;
  }

  #restart() {
    this.#discardWorker();
    // A worker that is made from a blob inherits the page's policy, so it reaches no other host.
    const folder = JSON.stringify(new URL(".", location.href).href);
    const script = `const FOLDER = ${folder}; importScripts(FOLDER + "worker.js");`;
    const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const worker = (this.#worker = new Worker(address));
    worker.onmessage = ({ data }) => worker === this.#worker && this.#receive(JSON.parse(data));
    worker.onerror = ({ message }) => worker === this.#worker && this.#crashed(message);
    this.onLoading(0);
  }

  #receive(message) {
    const job = this.#current;
    if (message.kind === "crashed") {
      this.#crashed(message.reason);
    } else if (message.kind === "progress") {
      if (!this.#isLoaded) this.onLoading(message.fraction);
    } else if (message.kind === "ready") {
      clearTimeout(this.#deadline);
      this.#current = null;
      this.#isLoaded = true;
      this.onLoading(null);
      if (job && !job.isAbandoned) job.onEnd("finished");
      this.#advance();
    } else if (job && !job.isAbandoned) {
      job.onMessage(message);
    }
  }

  #crashed(reason) {
    if (this.#isLoaded) {
      const job = this.#current;
      this.#restart();
      if (job && !job.isAbandoned) job.onEnd("crashed", reason);
      return;
    }
    const job = this.#waiting; // Starting again at once would only fail again.
    this.#waiting = null;
    this.#discardWorker();
    this.onLoading(null);
    job?.onEnd("stopped");
    this.onFailure(reason);
  }
}
