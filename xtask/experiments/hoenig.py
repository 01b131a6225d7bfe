"""Hönig, Stemmer, Hacker and Brugnara: revised PLP."""

from clients.bench import Bench, run

from .evidence import Claim, claims, table
from .words import on_commands

CHANGES = {
    "B": ["weighting.loudness=e2"],
    "C": ["weighting.loudness=none", "signal.pre_emphasis=0.95"],
    "D": ["cepstra.duplicate_edges=false"],
}
# Each system's word error rates on the clean ChildIt and the mixed HUB4, from Tables 1 and 2.
PAPER = {
    **{"mfcc": (15.2, 20.5), "plp": (15.9, 20.6), "A": (15.6, 20.1), "B": (15.6, 20.1)},
    **{"C": (15.3, 20.2), "D": (15.2, 20.1), "rplp": (14.8, 19.9)},
    **{"mfcc-dense": (14.8, 20.2), "rplp-dense": (15.0, 19.7)},
}
CLEAN, MIXED = 0, 1
DIFFERS = {
    CLEAN: "Adults' single words, not children's reading",
    MIXED: "Added noise, not broadcasts",
}


def tables(bench: Bench) -> dict[str, str]:
    names = {name: name for name in PAPER} | {"A": "mf-plp"}
    for system, settings in CHANGES.items():
        path = bench.scratch / f"system-{system}.toml"
        flags = [word for setting in settings for word in ("--set", setting)]
        path.write_text(run(bench.command, "presets", "mf-plp", *flags))
        names[system] = str(path)
    scaled = ["--set", "normalise.moments=mean-var"]
    noisy = bench.noises("babble", "street")
    mixed = ["--train-noise", noisy, "--train-snr", "15", "--noise", noisy, "--snr", "15"]
    runs = [
        (on_commands(bench, "hoenig-clean", names.values(), *scaled), "clean"),
        (
            on_commands(bench, "hoenig-mixed", names.values(), *scaled, *mixed),
            "clean,babble,street",
        ),
    ]

    def claim(text: str, first: str, second: str, corpus: int) -> Claim:
        comparison, noise = runs[corpus]
        ours = comparison.lead(names[first], names[second], noise)
        rates = [PAPER[name][corpus] for name in (first, second)]
        title = f"{text}, {'clean' if corpus == CLEAN else 'mixed'}"
        paper = f"WER {rates[0]} against {rates[1]}"
        says_same = rates[0] == rates[1]
        return Claim(title, paper, ours, DIFFERS[corpus], "the same" if says_same else "more")

    def both(text: str, first: str, second: str) -> list[Claim]:
        return [claim(text, first, second, corpus) for corpus in (CLEAN, MIXED)]

    def row(name: str) -> list[object]:
        ours = (f"{100 - each.percent(names[name], noise):.1f}" for each, noise in runs)
        return [f"({name})" if len(name) == 1 else f"`{name}`", *PAPER[name], *ours]

    header = ["System", "Paper, clean", "Paper, mixed", "Ours, clean", "Ours, mixed"]
    return {
        "hoenig": claims(
            *both("Revised PLP beats PLP", "rplp", "plp"),
            *both("Revised PLP beats MFCC", "rplp", "mfcc"),
            *both("The mel bank (A) beats the Bark bank", "A", "plp"),
            *both("E2 (B) is as good as E1 (A)", "B", "A"),
            claim("Emphasis on the signal (C) beats E1 (A)", "C", "A", CLEAN),
            claim("Dropping the duplicates (D) beats (A)", "D", "A", CLEAN),
            *both("Dropping them from (C) helps", "rplp", "C"),
            *both("The dense bank helps MFCC", "mfcc-dense", "mfcc"),
            claim("The dense bank helps revised PLP", "rplp-dense", "rplp", MIXED),
        ),
        "hoenig-systems": table(header, map(row, PAPER)),
    }
