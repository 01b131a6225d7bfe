// Checks of what JavaScript passes, which WebAssembly would silently convert.

/** The most samples that go into the module's memory at once, as that memory never shrinks. */
const PIECE = 1 << 14;

/**
 * The class of a value. Unlike `instanceof`, it holds for arrays from another frame or context.
 *
 * @param {unknown} value
 * @returns {string}
 */
export function classOf(value) {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/**
 * @param {string} name
 * @param {number} value
 * @returns {number}
 */
export function wholeNumber(name, value) {
  if (typeof value !== "number") {
    throw new TypeError(`${name} must be a number, and is ${classOf(value)}`);
  }
  if (!Number.isInteger(value) || value < 0 || value >= 2 ** 31) {
    throw new RangeError(
      `${name} must be a whole number, not negative and below 2³¹, and is ${value}`,
    );
  }
  return value;
}

/**
 * @param {import("./types.js").Samples} samples
 * @returns {Float32Array | Int16Array}
 */
export function asSamples(samples) {
  switch (classOf(samples)) {
    case "Float32Array":
    case "Int16Array":
      return /** @type {Float32Array | Int16Array} */ (samples);
    case "Float64Array":
      return new Float32Array(samples);
    case "Array":
      if (samples.every((sample) => typeof sample === "number")) {
        return new Float32Array(samples);
      }
      throw new TypeError("samples must all be numbers; pass one channel, not a list of channels");
    default:
      throw new TypeError(
        `samples must be a Float32Array, an Int16Array, a Float64Array or an array of numbers, and are ${classOf(samples)}`,
      );
  }
}

/**
 * @template {Float32Array | Int16Array} T
 * @param {T} samples
 * @returns {Generator<[piece: T, start: number]>}
 */
export function* pieces(samples) {
  for (let start = 0; start < samples.length; start += PIECE) {
    yield [/** @type {T} */ (samples.subarray(start, start + PIECE)), start];
  }
}

/**
 * @param {Float32Array | Int16Array} samples
 * @returns {samples is Int16Array}
 */
export function areShorts(samples) {
  return classOf(samples) === "Int16Array";
}

/**
 * Refuses a misspelt option, which would otherwise be ignored.
 *
 * @param {object} options
 * @param {string[]} known
 */
export function checkOptions(options, known) {
  if (classOf(options) !== "Object") {
    throw new TypeError(`options must be an object with ${known.join(" or ")}`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`unknown option \`${unknown}\`; there are ${known.join(" and ")}`);
  }
}
