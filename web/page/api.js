/**
 * @param {string} route
 * @param {Record<string, string>} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function get(route, parameters = {}, signal) {
  const response = await fetch(`v1/${route}?${new URLSearchParams(parameters)}`, { signal });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** Requests of which only the newest matters. */
export class Latest {
  #running = new AbortController();

  cancel() {
    this.#running.abort();
    this.#running = new AbortController();
  }

  /**
   * Resolves to nothing when it has been overtaken.
   * @param {string} route
   * @param {Record<string, string>} [parameters]
   */
  async get(route, parameters) {
    this.cancel();
    const { signal } = this.#running;
    try {
      return await get(route, parameters, signal);
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }
}
