// Drives the demonstration page in headless Chromium, and checks its downloads against the command.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { chromium } from "playwright-core";

const { CEPSTRA_COMMAND: command, CEPSTRA_DEMO: demo, CEPSTRA_SCRATCH: scratch } = process.env;
const SAMPLE = join(demo, "synthetic-speech.wav");
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

let server;
let origin;
let browser;
let page;
let problems;

function findChromium() {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const path = process.env.CHROMIUM ?? paths.find(existsSync);
  assert.ok(path, "put chromium on the PATH, or name it in CHROMIUM");
  return path;
}

before(async () => {
  server = createServer((request, response) => {
    const path = join(
      demo,
      request.url === "/" ? "index.html" : new URL(request.url, origin).pathname,
    );
    response.writeHead(existsSync(path) ? 200 : 404, {
      "content-type": TYPES[extname(path)] ?? "",
    });
    response.end(existsSync(path) ? readFileSync(path) : "");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  origin = `http://127.0.0.1:${server.address().port}`;
  browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-quic",
      "--use-fake-ui-for-media-stream",
      "--use-fake-device-for-media-stream",
      `--use-file-for-fake-audio-capture=${SAMPLE}`,
    ],
  });
});

after(async () => {
  await browser?.close();
  server.close();
});

beforeEach(async () => {
  problems = [];
  page = await browser.newPage({ viewport: { width: 1360, height: 1000 } });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.context().on("request", (request) => {
    const { origin: asked, search } = new URL(request.url());
    if (asked !== origin || search || request.method() !== "GET") {
      problems.push(`${request.method()} ${request.url()}`);
    }
  });
  await page.goto(origin);
  await shows("synthetic-speech.wav");
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(problems, []);
});

const panel = (preset) => page.locator(`[data-preset="${preset}"]`);
const snap = (name) => page.screenshot({ path: join(scratch, `${name}.png`), fullPage: true });

function shows(name) {
  const isDone = (wanted) =>
    document.querySelector("#name").textContent === wanted &&
    !document.querySelector(".download:disabled");
  return page.waitForFunction(isDone, name);
}

async function save(button, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  await download.saveAs(join(scratch, name));
  return download.suggestedFilename();
}

function converted(name, ...options) {
  execFileSync("ffmpeg", ["-y", "-v", "error", "-i", SAMPLE, ...options, join(scratch, name)]);
  return join(scratch, name);
}

function readNpy(name) {
  const bytes = readFileSync(join(scratch, name));
  const start = 10 + bytes.readUInt16LE(8);
  const [frames, width] = /\((\d+), *(\d+)/
    .exec(bytes.toString("latin1", 10, start))
    .slice(1)
    .map(Number);
  return { frames, width, data: new Float32Array(new Uint8Array(bytes.subarray(start)).buffer) };
}

/** Downloads a preset's features, which must be the command's for `audio`, within `bound`. */
async function checkDownload(preset, audio, bound, ...flags) {
  await save(panel(preset).locator(".download"), "page.npy");
  const call = ["extract", audio, "-p", preset, "--quiet", "--overwrite", "-o", "command.npy"];
  execFileSync(command, [...call, ...flags], { cwd: scratch });
  // A reader other than this script's must take the file too.
  execFileSync(command, ["info", "page.npy"], { cwd: scratch });
  const ours = readNpy("page.npy");
  const expected = readNpy("command.npy");
  assert.deepEqual([ours.frames, ours.width], [expected.frames, expected.width]);
  assert.equal(ours.data.length, expected.frames * expected.width);
  const largest = ours.data.reduce(
    (most, value, i) => Math.max(most, Math.abs(value - expected.data[i])),
    0,
  );
  console.log(`${preset} on ${audio.split("/").pop()}: within ${largest.toExponential(1)}`);
  assert.ok(largest <= bound, `${preset} is ${largest} from the command`);
  return ours;
}

const pictureOf = (preset) =>
  panel(preset)
    .locator("canvas")
    .evaluate((canvas) => canvas.toDataURL());

test("the sample shows at once, with the command's values", async () => {
  await panel("mfcc").locator("canvas").hover();
  assert.match(await panel("mfcc").locator(".readout").textContent(), /^1\.3\d s · c6 = /);
  await snap("sample");
  await checkDownload("whisper-80", SAMPLE, 2e-4);
  await checkDownload("mfcc", SAMPLE, 1e-3);
  await page.setViewportSize({ width: 390, height: 800 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await snap("phone");
});

test("every preset can be added, drawn and removed", async () => {
  const values = await page
    .locator("optgroup option:enabled")
    .evaluateAll((all) => all.map((it) => it.value));
  assert.ok(values.length > 70);
  for (const preset of values) {
    await page.selectOption("#presets", preset);
  }
  await shows("synthetic-speech.wav");
  await snap("all");
  await panel("mfcc").locator(".remove").click();
  assert.equal(await page.locator(".panel").count(), values.length + 3);
  await page.selectOption("#presets", "mfcc");
  assert.equal(await panel("mfcc").count(), 1);
});

test("lossless files are read at their own rate", async () => {
  for (const path of [
    converted("stereo.wav", "-ar", "44100", "-af", "pan=stereo|c0=c0|c1=0.5*c0"),
    converted("wide.wav", "-ar", "48000", "-c:a", "pcm_s24le"),
    converted("narrow.flac", "-ar", "8000"),
    converted("coarse.wav", "-c:a", "pcm_u8"),
    converted("phone.wav", "-ar", "8000", "-c:a", "pcm_mulaw"),
  ]) {
    await page.setInputFiles("#file", path);
    await shows(path.split("/").pop());
    await checkDownload("whisper-80", path, 2e-4);
  }
});

test("lossy files get their own rate, or a remark", async () => {
  for (const [name, rate, shown] of [
    ["a.mp3", 22050, "22.05"],
    ["b.mp3", 44100, "44.1"],
    ["c.ogg", 32000, "32"],
    ["d.opus", 16000, "48"],
    ["e.webm", 16000, "48"],
  ]) {
    await page.setInputFiles("#file", converted(name, "-ar", String(rate)));
    await shows(name);
    assert.match(await page.textContent("#facts"), new RegExp(`^2\\.[78]\\d s · ${shown} kHz$`));
    assert.equal((await page.textContent("#remark")).includes("48 kHz"), name === "e.webm");
  }
});

test("a dropped file's name stays text", async () => {
  const name = `<img src=x onerror="document.title='run'">&amp;.wav`;
  const bytes = [...readFileSync(SAMPLE)];
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, bytes],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await shows(name);
  assert.equal(await page.locator("main img").count(), 0);
  assert.match(await save(panel("mfcc").locator(".download"), "named.npy"), /&amp;\.mfcc\.npy$/);
});

test("a file that is not audio is refused, and the last one stays", async () => {
  for (const content of ["", "RIFF....WAVEjunk", "<b>not audio</b>".repeat(20)]) {
    writeFileSync(join(scratch, "<b>notes.wav"), content);
    await page.setInputFiles("#file", join(scratch, "<b>notes.wav"));
    await page.waitForSelector("#status.failed");
    assert.match(await page.textContent("#status"), /^Cannot open <b>notes\.wav: .*cannot decode/);
  }
  await snap("refused");
  await checkDownload("mfcc", SAMPLE, 1e-3);
});

test("the microphone shows live, and its download is the command's for what it heard", async () => {
  await page.click("#microphone");
  await page.waitForFunction(
    () => Number.parseFloat(document.querySelector("#facts").textContent) > 3,
  );
  await page.selectOption("#presets", "robust-live");
  // This one takes only 6 s of a signal, which have passed when its turn comes.
  await page.selectOption("#presets", "clvp");
  for (const preset of ["whisper-80", "mfcc", "robust-live", "pitch", "clvp"]) {
    await panel(preset).getByText("· live").waitFor();
    const before = await pictureOf(preset);
    await page.waitForTimeout(1200);
    assert.notEqual(await pictureOf(preset), before, `${preset} stands still`);
  }
  await snap("live");
  await page.click("#microphone");
  await shows("microphone");
  await save(page.locator("#save"), "microphone.wav");
  await snap("recorded");
  assert.doesNotMatch(await panel("clvp").textContent(), /only the first/);
  const heard = join(scratch, "microphone.wav");
  await checkDownload("whisper-80", heard, 2e-4);
  await checkDownload("mfcc", heard, 2e-3, "--resample", "16000");

  // The fake microphone plays the sample over and over, so its voice must have the sample's pitch.
  const medianPitch = ({ data }) => {
    const voiced = data.filter((value, i) => i % 2 === 0 && value > 0).sort();
    return voiced[voiced.length >> 1];
  };
  await save(panel("pitch").locator(".download"), "heard.npy");
  execFileSync(command, ["extract", SAMPLE, "-p", "pitch", "--quiet", "-o", "said.npy"], {
    cwd: scratch,
  });
  assert.ok(
    Math.abs(medianPitch(readNpy("heard.npy")) / medianPitch(readNpy("said.npy")) - 1) < 0.05,
  );
});
