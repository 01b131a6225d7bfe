"""Li and Chang: LPCC against MFCC on Mandarin, with a Bayes rule."""

import time
import wave

import numpy as np

from clients.bench import Bench, rows

from .evidence import Claim, Estimate, bootstrap, claims, table
from .words import Comparison

PRESETS = ("lpcc", "mfcc-fb12")
CORPUS = "mandarin-words"


def cost_ratio(bench: Bench) -> Estimate:
    """The whole command's time for MFCC over its time for LPCC, less 1."""
    path = bench.scratch / "long.wav"
    with wave.open(str(bench.speech()[0])) as source, wave.open(str(path), "wb") as output:
        output.setparams(source.getparams()._replace(framerate=10_000))
        output.writeframes(source.readframes(160_000) * 120)

    def seconds(preset: str) -> float:
        start = time.perf_counter()
        bench.extract(path, "long.npy", "-p", preset)
        return time.perf_counter() - start

    ratios = np.array([seconds("mfcc-fb12") / seconds("lpcc") for _ in range(25)])
    return bootstrap(lambda own: float(np.median(own)) - 1, ratios, digits=2)


def tables(bench: Bench) -> dict[str, str]:
    def run(name: str, rate: int, *folds: object) -> Comparison:
        bayes = ["-p", ",".join(PRESETS), "--recognizer", "bayes", "--resample", rate]
        return Comparison(bench, f"li-{name}", CORPUS, *bayes, "--folds", *folds)

    clips = len(rows(bench.data / CORPUS / "manifest.csv"))
    by_speaker = run("speakers", 10_000, "speakers")
    by_sample = run("samples", 10_000, clips, "--share-speakers")
    runs = {
        "10 kHz, one speaker left out": by_speaker,
        "10 kHz, one sample left out": by_sample,
        "16 kHz, one speaker left out": run("wide", 16_000, "speakers"),
    }
    body = ([name, *(f"{own.percent(p):.1f}" for p in PRESETS)] for name, own in runs.items())
    return {
        "li": claims(
            Claim(
                "LPCC is no worse than MFCC, with one speaker left out",
                "95.3% against 93.7%",
                by_speaker.lead(*PRESETS),
                "12 two-syllable words by 34 speakers, not 10 digits by 19",
                "no less",
            ),
            Claim(
                "LPCC beats MFCC, with one sample left out",
                "91.4% against 81.9%",
                by_sample.lead(*PRESETS),
                "12 words, not 91 syllables",
            ),
            Claim(
                "LPCC costs less: MFCC's time over LPCC's, less 1",
                "+4.5",
                cost_ratio(bench),
                "The whole command on one long file, with a SIMD FFT",
            ),
        ),
        "li-rates": table(["Percent correct", *(f"`{name}`" for name in PRESETS)], body),
    }
