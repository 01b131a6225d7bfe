// The page's end of `worker.js`.

/** @typedef {typeof import("./worker.js").calls} Calls */

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });

/**
 * Runs one of the worker's calls. They run in the order in which they are asked for.
 *
 * @template {keyof Calls} Name
 * @param {Name} name
 * @param {Parameters<Calls[Name]>[0]} [argument]
 * @returns {Promise<ReturnType<Calls[Name]>>}
 */
export function ask(name, argument) {
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => {
      port1.close();
      return "error" in data ? reject(data.error) : resolve(data.result);
    };
    worker.onerror = () => reject(new Error("the page's worker has stopped"));
    worker.postMessage({ name, argument }, [port2]);
  });
}
