"""Runs every experiment, and writes the figures of docs/results.md."""

import time
import wave
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from scipy import stats

from clients.bench import Bench, run
from reference.case import Array

from . import an4
from .evidence import Estimate, bootstrap, lead, percent
from .words import RECOGNISER, Comparison, rows

PAGE = Path(__file__).parents[2] / "docs/results.md"
NOISES, SNRS = ("white", "babble", "street", "car"), ("20", "10", "5")
ADAPTATIONS = {
    "None": [],
    "Order, by plain likelihood": ["--adapt", "order", "--plain-likelihood"],
    "Order": ["--adapt", "order"],
    "VTLN": ["--adapt", "vtln"],
    "MLLR": ["--adapt", "mllr"],
    "All three": ["--adapt", "order,vtln,mllr"],
    "LDA to 32 values": ["--lda", "32"],
}


def table(header: list[str], body: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *body]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def cost_ratio(bench: Bench) -> Estimate:
    """The whole command's time for MFCC over its time for LPCC, less 1."""
    path = bench.scratch / "long.wav"
    with wave.open(str(bench.speech()[0])) as source, wave.open(str(path), "wb") as output:
        output.setparams(source.getparams())
        output.writeframes(source.readframes(160_000) * 120)

    def seconds(preset: str) -> float:
        start = time.perf_counter()
        bench.extract(path, "long.npy", "-p", preset)
        return time.perf_counter() - start

    ratios = np.array([seconds("mfcc-fb12") / seconds("lpcc") for _ in range(25)])
    return bootstrap(lambda own: float(np.median(own)) - 1, ratios, digits=2)


class Experiments:
    def __init__(self, bench: Bench) -> None:
        listing = [line.split() for line in run(bench.command, "presets").splitlines()[1:]]
        self.presets = [line[0] for line in listing if line[1] not in ("toolkit", "model")]
        babble, street = (bench.data / f"noise/{name}.wav" for name in NOISES[1:3])
        noisy = [*RECOGNISER, "--noise", f"white,{babble},{street},car", "--snr", ",".join(SNRS)]

        def commands(name: str, presets: str, *flags: object) -> Comparison:
            return Comparison(bench, name, "speech-commands", "-p", presets, *flags)

        in_babble = [*RECOGNISER, "--noise", babble]
        self.adapted = {
            name: commands(f"adapt{i}", "mfcc,scaled-mvdr", *in_babble, *flags)
            for i, (name, flags) in enumerate(ADAPTATIONS.items())
        }
        self.main = commands("main", ",".join(self.presets), *noisy)
        self.widths = commands("widths", "tecc", *noisy, "--sweep", "bank.first_erb_hz=50,200")
        bayes = ["-p", "lpcc,mfcc-fb12", "--recognizer", "bayes", "--folds", "speakers"]
        self.mandarin = Comparison(bench, "mandarin", "mandarin-words", *bayes)
        self.words, self.errors = an4.errors(bench)
        self.cost = cost_ratio(bench)

    def order_against_pitch(self, column: str) -> tuple[float, Estimate | None]:
        """The mean order chosen, and the rank correlation of pitch with lower orders."""
        speakers = rows(self.adapted["Order"].folder / "speakers.csv")
        chosen = [s for s in speakers if s[column] and s["pitch_hz"] and s["noise"] == "clean"]
        pitch, order = (np.array([float(s[key]) for s in chosen]) for key in ("pitch_hz", column))
        if np.ptp(order) == 0:
            return float(order[0]), None
        falling = bootstrap(lambda p, o: -stats.spearmanr(p, o).statistic, pitch, order, digits=2)
        return float(order.mean()), falling

    def claims(self) -> str:
        def commands(first: str, second: str, noise: str = "clean") -> Estimate:
            return lead(self.main.scores(first, noise), self.main.scores(second, noise))

        def both(first: str, second: str) -> list[Estimate]:
            return [commands(first, second), commands(first, second, "any")]

        def on_an4(first: str, second: str) -> list[Estimate]:
            right = [np.c_[self.words - self.errors[name], self.words] for name in (first, second)]
            return [lead(*right), commands(first, second, "any")]

        def width_over_shape(narrow: Array, wide: Array, tone: Array, gabor: Array) -> float:
            return abs(percent(narrow) - percent(wide)) - abs(percent(tone) - percent(gabor))

        def bandwidth(noise: str) -> Estimate:
            widths = (self.widths.scores(f"tecc bank.first_erb_hz={hz}", noise) for hz in (50, 200))
            shapes = (self.main.scores(name, noise) for name in ("tecc", "tecc-gabor"))
            return bootstrap(width_over_shape, *widths, *shapes)

        fixed, selected = self.adapted["None"], self.adapted["Order"]
        ordering = [
            lead(selected.scores("scaled-mvdr", noise), fixed.scores("scaled-mvdr", noise))
            for noise in ("clean", "any")
        ]
        falling = self.order_against_pitch("order")[1] or Estimate(0, 0, 0)
        mandarin = lead(self.mandarin.scores("lpcc"), self.mandarin.scores("mfcc-fb12"))
        claims: list[tuple[str, str, list[Estimate]]] = [
            ("Revised PLP beats PLP", "WER 14.8 against 15.9", both("rplp", "plp")),
            ("Revised PLP beats MFCC", "WER 14.8 against 15.2", both("rplp", "mfcc")),
            (
                "The dense bank helps revised PLP",
                "WER 19.7 against 19.9",
                both("rplp-dense", "rplp"),
            ),
            (
                "Wavelet packets (SBC) beat MFCC, on AN4",
                "WER 6.2 against 7.9",
                on_an4("sbc", "mfcc-fb40"),
            ),
            ("LFCC beats MFCC, on AN4", "WER 6.9 against 7.9", on_an4("lfcc-fb40", "mfcc-fb40")),
            ("Warping helps MVDR", "WER 38.1 against 38.6", both("warped-mvdr", "mvdr")),
            ("Scaling helps MVDR", "WER 37.7 against 38.1", both("scaled-mvdr", "warped-mvdr")),
            ("Order selection helps MVDR ¹", "WER 37.5 against 37.7", ordering),
            (
                "The best order falls as pitch rises ²",
                "A falling line",
                [falling],
            ),
            ("LPCC matches or beats MFCC on Mandarin ³", "91.4% against 81.9%", [mandarin]),
            ("LPCC costs less than MFCC ⁴", "+4.5", [self.cost]),
            (
                "Bandwidth matters more than filter shape ⁵",
                "Plots",
                [bandwidth("clean"), bandwidth("any")],
            ),
            (
                "Teager energy beats squared amplitude in car noise ⁶",
                "Plots",
                [commands("tecc", "mse", "car")],
            ),
        ]
        body = (
            [
                claim,
                paper,
                ours[0],
                f"**{ours[0].verdict()}**",
                *(f"{e}: {e.verdict()}" for e in ours[1:]),
                "",
            ][:5]
            for claim, paper, ours in claims
        )
        return table(["Claim", "Paper", "Ours", "Verdict", "In noise"], body)

    def commands(self) -> str:
        conditions = [("clean", ""), ("any", ""), *((n, snr) for n in NOISES for snr in SNRS)]
        header = ["Preset", "Clean", "All noise", *(" ".join(each) for each in conditions[2:])]
        ranked = sorted(self.presets, key=lambda name: -percent(self.main.scores(name, "any")))
        return table(
            header,
            (
                [f"`{name}`", *(f"{percent(self.main.scores(name, *c)):.1f}" for c in conditions)]
                for name in ranked
            ),
        )

    def continuous(self) -> str:
        def row(name: str) -> list[str]:
            errors, gaps = self.errors[name], self.errors[name] - self.errors["mfcc-fb40"]
            test = f"{stats.ttest_1samp(gaps, 0).pvalue:.2g}" if gaps.any() else ""
            rates = (errors.sum() / self.words.sum(), (errors > 0).mean())
            return [f"`{name}`", *(f"{100 * rate:.1f}" for rate in rates), test]

        ranked = sorted(self.errors, key=lambda name: self.errors[name].sum())
        return table(
            ["Preset", "Word errors, %", "Sentence errors, %", "p against `mfcc-fb40`"],
            map(row, ranked),
        )

    def adaptation(self) -> str:
        columns = [(p, noise) for p in ("mfcc", "scaled-mvdr") for noise in ("clean", "babble")]

        def cell(name: str, preset: str, noise: str) -> str:
            own, plain = (self.adapted[each].scores(preset, noise) for each in (name, "None"))
            if name == "None":
                return f"{percent(own):.1f}%"
            return "" if name.startswith("Order") and preset == "mfcc" else str(lead(own, plain))

        header = ["", *(f"`{preset}`, {noise}" for preset, noise in columns)]
        return table(header, ([name, *(cell(name, *c) for c in columns)] for name in self.adapted))

    def orders(self) -> str:
        kinds = {"Plain": "order_by_plain_likelihood", "Compensated": "order"}
        results = {name: self.order_against_pitch(column) for name, column in kinds.items()}
        body = (
            [name, f"{mean:.0f}", falling or "None: all got that order"]
            for name, (mean, falling) in results.items()
        )
        return table(["Likelihood", "Mean order chosen", "Fall with pitch"], body)


def main() -> None:
    experiments, text = Experiments(Bench.from_arguments()), PAGE.read_text()
    for name in ("claims", "commands", "continuous", "adaptation", "orders"):
        before, mark, rest = text.partition(f"<!-- {name} -->\n")
        assert mark, f"{PAGE} has no place for the table of {name}"
        text = before + mark + getattr(experiments, name)() + rest[rest.index("<!-- end -->") :]
    PAGE.write_text(text)
    print(f"wrote the tables of {PAGE}")


if __name__ == "__main__":
    main()
