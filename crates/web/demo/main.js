// Joins the page's parts: where the audio comes from, and which presets show it.

import { ask } from "./analyst.js";
import { decode } from "./decode.js";
import { find, messageOf } from "./dom.js";
import { Microphone } from "./microphone.js";
import { Panel } from "./panel.js";
import * as recording from "./recording.js";
import { LIVE_SECONDS } from "./shapes.js";

/** @import { Preset } from "./cepstra/index.js" */
/** @import { Clip } from "./shapes.js" */

const FIRST_PRESETS = ["whisper-80", "mfcc", "kaldi-spectrogram", "pitch"];
const SAMPLE = "synthetic-speech.wav";
/** The recording is kept, so that it can be downloaded. */
const LONGEST_RECORDING_SECONDS = 600;

const openButton = find("#open", HTMLButtonElement);
const microphoneButton = find("#microphone", HTMLButtonElement);
const fileInput = find("#file", HTMLInputElement);
const chooser = find("#presets", HTMLSelectElement);

/** @type {Map<string, Panel>} */
const panels = new Map();
/** @type {Clip | undefined} */
let clip;
/** @type {Microphone | undefined} */
let microphone;
/** Counts the sources that were asked for, so that a slow one cannot replace a later one. */
let turn = 0;

/**
 * @param {string} text
 * @param {boolean} hasFailed
 */
function tell(text, hasFailed = false) {
  const status = find("#status", HTMLElement);
  status.textContent = text;
  status.classList.toggle("failed", hasFailed);
}

/**
 * @param {string} preset
 * @param {Panel} panel
 */
async function analyse(preset, panel) {
  const own = clip;
  if (!own) {
    return;
  }
  panel.clear("working…");
  try {
    const { view, milliseconds } = await ask("extract", preset);
    if (clip === own) {
      panel.showClip(view, own, milliseconds);
    }
  } catch (error) {
    if (clip === own) {
      panel.clear("no features", messageOf(error));
    }
  }
}

/** @param {Clip} next */
function show(next) {
  clip = next;
  tell("");
  recording.showClip(next);
  ask("load", next);
  for (const [preset, panel] of panels) {
    analyse(preset, panel);
  }
}

/** @param {File} file */
async function openFile(file) {
  const own = ++turn;
  stopListening();
  tell(`Reading ${file.name}…`);
  try {
    const decoded = await decode(file);
    if (own === turn) {
      show(decoded);
    }
  } catch (error) {
    if (own === turn) {
      tell(`Cannot open ${file.name}: ${messageOf(error)}`, true);
    }
  }
}

async function listen() {
  const own = ++turn;
  try {
    const opened = await Microphone.open();
    if (own !== turn) {
      opened.close();
      return;
    }
    microphone = opened;
    clip = undefined;
    microphoneButton.textContent = "Stop and keep";
    microphoneButton.classList.add("listening");
    tell("");
    await follow(opened);
  } catch (error) {
    stopListening();
    tell(`Cannot use the microphone: ${messageOf(error)}`, true);
  }
}

/**
 * Asks for each picture only when the last is drawn, so a slow preset builds up no backlog.
 *
 * @param {Microphone} own
 */
async function follow(own) {
  await ask("listen", own.rate);
  while (microphone === own) {
    const presets = [...panels.keys()];
    const views = await ask("hear", { samples: own.takeNew(), presets });
    if (microphone !== own) {
      return;
    }
    const latest = own.latest(LIVE_SECONDS);
    const to = Math.max(latest.end, LIVE_SECONDS);
    const span = { from: to - LIVE_SECONDS, to };
    recording.showLive(latest, own.rate, span);
    for (const [i, preset] of presets.entries()) {
      panels.get(preset)?.showLive(views[i], span);
    }
    if (latest.end >= LONGEST_RECORDING_SECONDS || !own.isOpen) {
      stopListening();
      tell("The recording has stopped: it reached ten minutes, or the microphone was taken away.");
    }
    // Unlike an animation frame, a timer goes on in a hidden tab.
    await new Promise((resume) => setTimeout(resume, 25));
  }
}

/** Makes a clip of what was recorded, if the microphone is on. */
function stopListening() {
  if (!microphone) {
    return;
  }
  const { rate } = microphone;
  const samples = microphone.close();
  microphone = undefined;
  microphoneButton.textContent = "Use the microphone";
  microphoneButton.classList.remove("listening");
  show({ name: "microphone", samples, rate, isFromMicrophone: true, remark: "" });
}

/** @param {Preset[]} presets */
function offer(presets) {
  /** @type {Map<string, HTMLOptGroupElement>} */
  const groups = new Map();
  /** @type {Map<string, () => void>} */
  const adders = new Map();
  for (const preset of presets) {
    const { name, family, summary } = preset;
    const group = groups.get(family) ?? chooser.appendChild(document.createElement("optgroup"));
    const option = group.appendChild(new Option(`${name}: ${summary}`, name));
    group.label = family;
    groups.set(family, group);
    adders.set(name, () => {
      const panel = new Panel(preset, () => {
        panels.delete(name);
        option.disabled = false;
      });
      panels.set(name, panel);
      option.disabled = true;
      analyse(name, panel);
    });
  }
  chooser.onchange = () => {
    adders.get(chooser.value)?.();
    panels.get(chooser.value)?.reveal();
    chooser.value = "";
  };
  for (const name of FIRST_PRESETS) {
    adders.get(name)?.();
  }
}

function acceptSources() {
  const veil = find("#veil", HTMLElement);
  openButton.onclick = () => fileInput.click();
  microphoneButton.onclick = () => (microphone ? stopListening() : listen());
  fileInput.onchange = () => {
    const file = fileInput.files?.[0];
    fileInput.value = "";
    return file && openFile(file);
  };
  document.ondragover = (event) => {
    event.preventDefault();
    veil.hidden = false;
  };
  document.ondragleave = () => {
    veil.hidden = true;
  };
  document.ondrop = (event) => {
    event.preventDefault();
    veil.hidden = true;
    const file = event.dataTransfer?.files[0];
    return file && openFile(file);
  };
  for (const control of [openButton, microphoneButton, chooser]) {
    control.disabled = false;
  }
}

try {
  const { presets, version } = await ask("about");
  find("#version", HTMLElement).textContent = `cepstra ${version}, in WebAssembly with SIMD128.`;
  offer(presets);
  const sample = await (await fetch(SAMPLE)).blob();
  acceptSources();
  await openFile(new File([sample], SAMPLE));
} catch (error) {
  tell(`The page cannot start: ${messageOf(error)}`, true);
}
