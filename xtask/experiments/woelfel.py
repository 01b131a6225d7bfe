"""Wölfel and McDonough: warped and scaled MVDR, and each speaker's own order."""

import numpy as np
import soundfile
from scipy import stats

from clients.bench import Bench, rows
from reference.case import Array

from .evidence import Claim, Estimate, bootstrap, claims, table
from .figures import panels
from .marks import Marks, lead
from .words import Comparison, on_commands

POWER, SCALED = "mfcc-fb30", "scaled-mvdr"
# The word error rates of Table 2.
PAPER = {
    **{POWER: 38.4, "lp": 39.7, "plp": 38.9, "warped-lp": 38.7, "mvdr": 38.6},
    **{"warped-mvdr": 38.1, SCALED: 37.7, "test": 37.5, "adaptation": 37.0, "training": 37.1},
}
STAGES = ("test", "adaptation", "training")
WORDS = "Single words, not lectures"
LITTLE = "14 s of each speaker, not 15 minutes"


def tables(bench: Bench) -> dict[str, str]:
    system = ["--lda", "40", "--noise", bench.noises("white", "babble", "street"), "--snr", "8"]
    presets = [name for name in PAPER if name not in STAGES]
    fixed = on_commands(bench, "woelfel", presets, *system, "--adapt", "mllr-variances")
    ordered = [*system, "--adapt", "order,mllr-variances", "--order-in"]
    staged = {s: on_commands(bench, f"woelfel-{s}", [SCALED], *ordered, s) for s in STAGES}

    def marks(name: str, noise: str) -> Marks:
        return staged[name].marks(SCALED, noise) if name in staged else fixed.marks(name, noise)

    def claim(text: str, first: str, second: str, differs: str) -> Claim:
        ours = lead(marks(first, "clean"), marks(second, "clean"))
        return Claim(text, f"WER {PAPER[first]} against {PAPER[second]}", ours, differs)

    def in_noise(text: str, other: str) -> Claim:
        ours = lead(marks(SCALED, "any"), marks(other, "any"))
        return Claim(text, "Fig. 3, at 8 dB", ours, "Accuracy, where the paper plots features")

    def row(name: str) -> list[object]:
        title = f"`{SCALED}`, own orders from {name} on" if name in staged else f"`{name}`"
        clean, noisy = marks(name, "clean"), marks(name, "any")
        each = ", ".join(f"{100 * (1 - own.mean()):.1f}" for own in clean.right)
        errors = (f"{100 - own.percent:.1f}" for own in (clean, noisy))
        return [title, PAPER[name], *errors, each]

    pitch, orders = chosen(staged["test"], "order")
    draw(bench, pitch, orders)
    header = ["System", "Paper", "Ours", "Ours, in noise", "Ours, in each round"]
    return {
        "woelfel": claims(
            claim("Scaled MVDR beats the power spectrum", SCALED, POWER, WORDS),
            in_noise("It is more robust to noise than the power spectrum", POWER),
            claim("Warping helps LP", "warped-lp", "lp", WORDS),
            claim("Warping helps MVDR", "warped-mvdr", "mvdr", WORDS),
            claim("Scaling helps MVDR", SCALED, "warped-mvdr", WORDS),
            in_noise("Scaling makes it more robust to noise", "warped-mvdr"),
            claim("Own orders help in the test", "test", SCALED, LITTLE),
            claim(
                "They help more from adaptation on",
                "adaptation",
                "test",
                "The model is adapted to its own training speakers, not to a second corpus",
            ),
            claim("From training on they beat a fixed order", "training", SCALED, LITTLE),
            Claim(
                "The best order falls as pitch rises",
                "Fig. 5",
                fall(pitch, orders),
                "Minus the rank correlation; the likelihood is compensated",
            ),
        ),
        "woelfel-systems": table(header, map(row, PAPER)),
    }


def chosen(comparison: Comparison, column: str) -> tuple[Array, Array]:
    """Each speaker's pitch and order, on clean speech."""
    speakers = rows(comparison.folder / "speakers.csv")
    known = [s for s in speakers if s[column] and s["pitch_hz"] and s["noise"] == "clean"]
    pitch, order = (np.array([float(s[key]) for s in known]) for key in ("pitch_hz", column))
    return pitch, order


def fall(pitch: Array, orders: Array) -> Estimate:
    return bootstrap(lambda p, o: -stats.spearmanr(p, o).statistic, pitch, orders, digits=2)


def draw(bench: Bench, pitch: Array, orders: Array) -> None:
    """The paper's Fig. 3 on ten seconds of read speech in white noise, and its Fig. 5a."""
    clean = soundfile.read(bench.speech()[0])[0][:160_000]
    noise = np.random.default_rng(0).normal(size=len(clean)) * clean.std() * 10 ** (-8 / 20)

    def levels(preset: str, samples: Array) -> Array:
        path = bench.scratch / "levels.wav"
        soundfile.write(path, samples, 16_000, subtype="FLOAT")
        bands = np.load(bench.extract(path, "levels.npy", "-p", preset, "--set", "output=bands"))
        return 10 * np.log10(bands[::3].ravel())

    with panels("mvdr", 1, 4) as grid:
        for axes, preset in zip(grid[0], [POWER, "warped-mvdr", SCALED], strict=False):
            before, after = levels(preset, clean), levels(preset, clean + noise)
            top = before.max()
            axes.plot(before - top, after - top, ",", color="C0")
            axes.plot([-70, 0], [-70, 0], color="grey")
            axes.set(title=preset, xlabel="Clean band, dB", ylabel="In noise at 8 dB")
            axes.set(xlim=(-70, 3), ylim=(-70, 3))
        axes = grid[0][3]
        axes.plot(pitch, orders, "o", alpha=0.5)
        axes.plot(np.sort(pitch), np.polyval(np.polyfit(pitch, orders, 1), np.sort(pitch)), "grey")
        axes.set(title="Each speaker", xlabel="Pitch, Hz", ylabel="Likeliest order")
