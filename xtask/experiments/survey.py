"""Every preset of the papers, adaptation, and training in noise, under one protocol."""

import numpy as np

from clients.bench import Bench, run

from .evidence import table
from .marks import lead
from .woelfel import chosen
from .words import ONE_ROUND, Comparison, on_commands

NOISES = ("white", "babble", "street", "car")
SNRS = ("20", "10", "5")
ADAPTED = ("mfcc", "scaled-mvdr")
REMEDIES = {
    "None": [],
    "Order, by plain likelihood": ["--adapt", "order", "--plain-likelihood"],
    "Order": ["--adapt", "order"],
    "VTLN": ["--adapt", "vtln"],
    "MLLR": ["--adapt", "mllr"],
    "MLLR with variances": ["--adapt", "mllr-variances"],
    "Order, VTLN and MLLR": ["--adapt", "order,vtln,mllr"],
    "LDA to 32 values": ["--lda", "32"],
    "Training in white, pink and car noise": ["--train-noise", "white,pink,car"],
}


def tables(bench: Bench) -> dict[str, str]:
    in_babble = ["--noise", bench.noises("babble")]
    adapted = {
        name: on_commands(bench, f"adapt{i}", ADAPTED, *in_babble, *flags)
        for i, (name, flags) in enumerate(REMEDIES.items())
    }
    return {
        "commands": every_preset(bench),
        "adaptation": adaptation(adapted),
        "orders": orders(adapted["Order"]),
        "training": training_in_noise(bench),
    }


def every_preset(bench: Bench) -> str:
    listing = [line.split() for line in run(bench.command, "presets").splitlines()[1:]]
    presets = [
        line[0] for line in listing if line[1] in ("dft", "plp", "envelope", "wavelet", "teager")
    ]
    noisy = ["--noise", bench.noises(*NOISES), "--snr", ",".join(SNRS)]
    main = on_commands(bench, "main", presets, *noisy, *ONE_ROUND)
    conditions = [("clean", ""), ("any", ""), *((n, snr) for n in NOISES for snr in SNRS)]
    header = ["Preset", "Clean", "All noise", *(" ".join(each) for each in conditions[2:])]
    ranked = sorted(presets, key=lambda name: -main.percent(name, "any"))
    body = (
        [f"`{name}`", *(f"{main.percent(name, *c):.1f}" for c in conditions)] for name in ranked
    )
    return table(header, body)


def adaptation(adapted: dict[str, Comparison]) -> str:
    columns = [(preset, noise) for preset in ADAPTED for noise in ("clean", "babble")]

    def cell(name: str, preset: str, noise: str) -> str:
        if name == "None":
            return f"{adapted[name].percent(preset, noise):.1f}%"
        if preset == "mfcc" and REMEDIES[name][1] == "order":
            return ""
        return str(lead(*(adapted[each].marks(preset, noise) for each in (name, "None"))))

    header = ["", *(f"`{preset}`, {noise}" for preset, noise in columns)]
    return table(header, ([name, *(cell(name, *c) for c in columns)] for name in adapted))


def training_in_noise(bench: Bench) -> str:
    tested = ["--noise", bench.noises(*NOISES)]

    def row(gaussians: int, *trained: str) -> list[object]:
        training = ["--train-noise", bench.noises(*trained)] if trained else []
        name = "-".join(["trained", str(gaussians), *trained])
        flags = [*tested, *training, *ONE_ROUND]
        own = on_commands(bench, name, ["mfcc"], *flags, "--mixtures", gaussians)
        percents = (f"{own.percent('mfcc', noise):.1f}" for noise in ("clean", *NOISES))
        return [", ".join(trained) or "None", gaussians, *percents]

    body = [row(4), *(row(4, noise) for noise in NOISES), row(4, *NOISES)]
    body += [row(16), row(16, *NOISES)]
    return table(["Training noise", "Gaussians", "Clean", *NOISES], body)


def orders(comparison: Comparison) -> str:
    def row(name: str, column: str) -> list[str]:
        each = chosen(comparison, column)[1]
        return [name, *(f"{value:.0f}" for value in (np.min(each), np.mean(each), np.max(each)))]

    body = [row("Plain", "order_by_plain_likelihood"), row("Compensated", "order")]
    return table(["Likelihood", "Lowest order chosen", "Mean", "Highest"], body)
