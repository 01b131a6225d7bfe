"""Dimitriadis, Maragos and Potamianos: filterbanks and Teager energy in noise."""

import numpy as np

from clients.bench import Bench, rows
from reference.case import Array

from .evidence import Claim, claims, table
from .figures import panels
from .marks import lead, mean
from .words import Comparison, on_commands

WIDTHS = (25, 50, 110, 200, 400)
NOISES = ("babble", "white", "car", "rumble")
# The three kinds of Table III.
USUAL = "babble,white,car"
TIMIT = "Words, not phones; our own noises"
# The SNRs to train and to test in, after Aurora-3's three, and the word accuracies of Table II.
SCENARIOS = {
    "well matched": ("12,9,5", "12,9,5", {"mfcc": 93.7, "plp": 95.0, "mse": 94.2, "tecc": 94.2}),
    "medium mismatch": ("12,9", "5", {"mfcc": 89.5, "plp": 89.1, "mse": 89.5, "tecc": 89.2}),
    "high mismatch": ("", "9,5", {"mfcc": 62.5, "plp": 53.7, "mse": 78.1, "tecc": 71.9}),
}


def wide(preset: str, hz: int) -> str:
    return f"{preset} bank.first_erb_hz={hz}"


def tables(bench: Bench) -> dict[str, str]:
    noisy = ["--noise", bench.noises(*NOISES), "--snr", "5"]
    sweep = ["--sweep", "bank.first_erb_hz=" + ",".join(map(str, WIDTHS))]
    widths = on_commands(bench, "widths", ["tecc", "mse", "tecc-gabor"], *noisy, *sweep)
    plain = on_commands(bench, "teager", ["mfcc", "tecc", "mse", "tecc-100", "mse-100"], *noisy)
    presets = ["mfcc", "plp", "mse", "tecc"]
    scenarios = {}
    for name, (trained, tested, _) in SCENARIOS.items():
        training = ["--train-noise", "car", "--train-snr", trained] if trained else []
        flags = [*training, "--noise", "car", "--snr", tested]
        scenarios[name] = on_commands(bench, name.replace(" ", "-"), presets, *flags)
    draw_widths(widths, plain)
    draw_deviations(plain)

    def against_mfcc(title: str, preset: str, paper: float) -> Claim:
        ours = plain.lead(preset, "mfcc", USUAL)
        return Claim(f"{title} beats MFCC in noise", f"{paper}% against 38.5%", ours, TIMIT)

    def in_scenario(title: str, preset: str, name: str) -> Claim:
        paper = SCENARIOS[name][2]
        figures = f"{paper[preset]}% against {paper['mfcc']}%"
        ours = scenarios[name].lead(preset, "mfcc", "car")
        differs = "Added `car` noise and one microphone, not recordings in a car"
        return Claim(f"{title} beats MFCC, {name}", figures, ours, differs)

    def over_squares(noise: str, hz: int) -> Claim:
        ours = widths.lead(wide("tecc", hz), wide("mse", hz), noise)
        text = f"Teager beats squared amplitude in `{noise}`, ERB₁ = {hz} Hz"
        paper = "51.8% against 46.9%" if hz == 110 else "Fig. 6"
        return Claim(text, paper, ours, "Filtered white noise, not a recorded Volvo")

    def scenario_row(name: str) -> list[str]:
        paper = SCENARIOS[name][2]
        return [name, *(f"{scenarios[name].percent(p, 'car'):.1f} ({paper[p]})" for p in presets)]

    def width_row(preset: str, noise: str) -> list[str]:
        each = (f"{widths.percent(wide(preset, hz), noise):.1f}" for hz in WIDTHS)
        return [f"`{preset}`", noise, *each]

    return {
        "dimitriadis": claims(
            against_mfcc("TECC", "tecc", 42.1),
            against_mfcc("MSE", "mse", 40.0),
            against_mfcc("TECC of 100 filters", "tecc-100", 43.9),
            against_mfcc("MSE of 100 filters", "mse-100", 44.0),
            *of_filters(widths),
            *(over_squares(noise, hz) for noise in ("car", "rumble") for hz in (110, 200)),
            in_scenario("TECC", "tecc", "well matched"),
            in_scenario("TECC", "tecc", "high mismatch"),
            in_scenario("MSE", "mse", "high mismatch"),
        ),
        "widths": table(
            ["Preset", "Noise at 5 dB", *(f"{hz} Hz" for hz in WIDTHS)],
            (width_row(preset, noise) for noise in NOISES for preset in ("tecc", "mse")),
        ),
        "scenarios": table(["", *(f"`{p}`" for p in presets)], map(scenario_row, SCENARIOS)),
    }


def of_filters(widths: Comparison) -> list[Claim]:
    tones = {hz: widths.marks(wide("tecc", hz), USUAL) for hz in WIDTHS}
    gabor = widths.marks(wide("tecc-gabor", 110), USUAL)
    plateau = lead(mean(tones[50], tones[110]), mean(tones[25], tones[400]))
    worst, *_, best = sorted(tones.values(), key=lambda own: own.percent)
    worse, better = sorted([tones[110], gabor], key=lambda own: own.percent)
    width_over_shape = best.estimate((best.right - worst.right) - (better.right - worse.right))
    shapes = lead(tones[110], gabor)
    return [
        Claim("ERB₁ of 50 and 110 Hz beats 25 and 400 Hz", "Fig. 6", plateau, TIMIT),
        Claim(
            "Bandwidth matters more than shape: the range over widths, less the gap between shapes",
            "Fig. 6",
            width_over_shape,
            TIMIT,
        ),
        Claim("Gammatone and Gabor filters do equally well", "Fig. 6", shapes, TIMIT, "the same"),
    ]


def draw_widths(widths: Comparison, plain: Comparison) -> None:
    """The paper's Fig. 6."""
    with panels("bandwidth", 1, len(NOISES)) as grid:
        for axes, noise in zip(grid[0], NOISES, strict=True):
            for preset in ("tecc", "mse", "tecc-gabor"):
                percents = [widths.percent(wide(preset, hz), noise) for hz in WIDTHS]
                axes.semilogx(WIDTHS, percents, "o-", label=preset)
            axes.axhline(plain.percent("mfcc", noise), color="grey", linestyle="--", label="mfcc")
            axes.set(title=f"{noise}, 5 dB", xlabel="ERB of the first filter, Hz")
            axes.set_xticks(WIDTHS, map(str, WIDTHS))
            axes.minorticks_off()
        grid[0][0].set(ylabel="Percent correct")
        grid[0][0].legend()


def draw_deviations(plain: Comparison) -> None:
    """The paper's Figs. 3 and 4."""
    deviations = rows(plain.folder / "deviations.csv")

    def curve(preset: str, noise: str, kind: str, x: str) -> Array:
        own = (
            r for r in deviations if (r["preset"], r["noise"], r["kind"]) == (preset, noise, kind)
        )
        return np.array([(float(r[x]), float(r["deviation_db"])) for r in own]).T

    with panels("deviations", 2, len(NOISES)) as grid:
        for (above, below), noise in zip(grid.T, NOISES, strict=True):
            for suffix, label in [("", "25 filters"), ("-100", "100 filters")]:
                hz, teager = curve(f"tecc{suffix}", noise, "band", "frequency_hz")
                squares = curve(f"mse{suffix}", noise, "band", "frequency_hz")[1]
                above.semilogx(hz, teager - squares, label=label)
            above.set(title=f"{noise}, 5 dB", xlabel="Band, Hz")
            for preset, colour in [("tecc", "C0"), ("mse", "C1"), ("mfcc", "grey")]:
                below.plot(*curve(preset, noise, "coefficient", "number"), colour, label=preset)
            below.set(xlabel="Coefficient")
        grid[0][0].set(ylabel="Teager's deviation less\nthe squares', dB")
        grid[1][0].set(ylabel="Cepstral deviation, dB")
        for axes in grid[:, 0]:
            axes.legend()
