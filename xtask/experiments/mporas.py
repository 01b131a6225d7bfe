"""Mporas, Ganchev, Siafarikas and Fakotakis: eleven front-ends on continuous speech."""

import numpy as np
from scipy import stats

from clients.bench import Bench
from reference.case import Array

from . import an4
from .evidence import Claim, Estimate, claims, lead_on_sentences, table
from .figures import panels

WAVELETS = ["sbc", "wpsr125", "owpf", "wpsr250", "wpf"]
HFCC = ["hfcc-fb40", "hfcc-fb28", "hfcc-fb23"]
BASELINE = "mfcc-fb40"
DIFFERS = "AN4's 773 test words, not TIMIT's 14,553"


def tables(bench: Bench) -> dict[str, str]:
    words, errors = an4.errors(bench)
    rates = {name: 100 * own.sum() / words.sum() for name, own in errors.items()}

    def right(names: list[str]) -> Array:
        return np.sum([np.c_[words - errors[name], words] for name in names], axis=0)

    def compared(first: list[str], second: list[str]) -> tuple[str, Estimate, str]:
        paper = [np.mean([an4.PAPER[name] for name in names]) for names in (first, second)]
        ours = lead_on_sentences(right(first), right(second))
        return f"WER {paper[0]:.1f} against {paper[1]:.1f}", ours, DIFFERS

    def row(name: str) -> list[object]:
        gaps = errors[name] - errors[BASELINE]
        test = f"{stats.ttest_1samp(gaps, 0).pvalue:.2g}" if gaps.any() else ""
        sentences = f"{100 * (errors[name] > 0).mean():.1f}"
        return [f"`{name}`", an4.PAPER.get(name, ""), f"{rates[name]:.1f}", sentences, test]

    draw({name: rates[name] for name in an4.PAPER})
    others = [name for name in an4.PAPER if name not in WAVELETS]
    found = [
        Claim("SBC beats MFCC", *compared(["sbc"], [BASELINE])),
        Claim("The five wavelet sets beat the six DFT sets", *compared(WAVELETS, others)),
        Claim("LFCC beats MFCC", *compared(["lfcc-fb40"], [BASELINE])),
        Claim("The three HFCC are as good as MFCC", *compared(HFCC, [BASELINE]), "the same"),
        Claim("MFCC beats PLP", *compared([BASELINE], ["plp-fb19"])),
    ]
    header = ["Preset", "Paper's word errors, %", "Word errors, %", "Sentence errors, %"]
    ranked = sorted(rates, key=rates.__getitem__)
    return {
        "mporas": claims(*found),
        "continuous": table([*header, f"p against `{BASELINE}`"], map(row, ranked)),
    }


def draw(rates: dict[str, float]) -> None:
    with panels("an4", 1, 2, sharey=True) as grid:
        titles = ["The paper, on TIMIT", "Ours, on AN4"]
        for axes, own, title in zip(grid[0], [an4.PAPER, rates], titles, strict=True):
            colours = ["C1" if name in WAVELETS else "C0" for name in own]
            axes.barh(list(own), list(own.values()), color=colours)
            axes.set(title=title, xlabel="Word errors, %")
        grid[0][0].invert_yaxis()
