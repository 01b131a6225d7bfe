"""What every check is given."""

import csv
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Bench:
    command: Path
    data: Path
    scratch: Path

    @classmethod
    def from_arguments(cls) -> "Bench":
        return cls(*(Path(argument) for argument in sys.argv[1:4]))

    def speech(self) -> list[Path]:
        files = sorted((self.data / "read-speech").glob("*.wav"))
        assert files, "read-speech is empty"
        return files

    def noises(self, *names: str) -> str:
        """The value of `--noise` for these built-in or recorded noises."""
        recorded = ("babble", "street", "cafe", "train")
        return ",".join(str(self.data / f"noise/{n}.wav") if n in recorded else n for n in names)

    def attempt(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        words = [str(word) for word in (self.command, *arguments)]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    def extract(self, source: Path, name: str, *flags: object) -> Path:
        output = self.scratch / name
        result = self.attempt("extract", source, "-o", output, *flags)
        assert result.returncode == 0, result.stderr
        return output


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def run(*words: object) -> str:
    """The standard output of a program that must succeed."""
    command = [str(word) for word in words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout
