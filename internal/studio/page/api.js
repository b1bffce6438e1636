// Calls to the Go server, which does all the timing.

/**
 * Posts JSON to a route. A refusal throws an Error with the server's words, whose cause is any question for the user.
 * @param {string} route
 * @param {unknown} [request]
 * @returns {Promise<any>}
 */
export async function post(route, request = {}) {
  const response = await fetch(`api/${route}`, { method: "POST", body: JSON.stringify(request) }).catch(() => {
    throw new Error("The studio has stopped. Start taper studio again, and open the address that it prints.");
  });
  const answer = await response.json().catch(() => ({ error: `The server answered ${response.status} ${response.statusText}.` }));
  if (!response.ok || answer?.error) throw new Error(answer.error, { cause: answer.question });
  return answer;
}

/**
 * Makes a runner that keeps one task in flight. Calls made meanwhile collapse into one
 * more run, so a drag never queues up stale work; the task reads the newest state itself.
 * @param {() => Promise<void>} task
 * @returns {() => Promise<void>} settles when no run is left
 */
export function latest(task) {
  /** @type {Promise<void> | undefined} */
  let running;
  let wanted = false;
  async function drain() {
    try {
      while (wanted) {
        wanted = false;
        await task();
      }
    } finally {
      running = undefined;
    }
  }
  return () => {
    wanted = true;
    return (running ??= Promise.resolve().then(drain));
  };
}
