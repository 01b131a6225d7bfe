// The data that passes between the page's parts and its worker.

/**
 * @typedef {object} Clip
 * @property {string} name
 * @property {Float32Array<ArrayBuffer>} samples One channel.
 * @property {number} rate
 * @property {boolean} isFromMicrophone
 * @property {string} remark What the user should know of how it was read.
 */

/**
 * Features with what is needed to draw them.
 *
 * @typedef {object} View
 * @property {Float32Array<ArrayBuffer>} data
 * @property {number} frames
 * @property {number} valuesPerFrame
 * @property {number} start The time of the first frame's middle, in seconds.
 * @property {number} step The seconds from one frame to the next.
 * @property {"log-bands" | "power" | "cepstra" | "tracks"} kind
 * @property {string[]} names
 * @property {number} longestSeconds
 * @property {number} analysisRate
 */

/** @typedef {{ from: number, to: number }} Span The seconds on show. */

/** The seconds of the microphone that are on show. */
export const LIVE_SECONDS = 6;
