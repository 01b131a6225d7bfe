"""The licences that the installed wheel carries."""

from importlib.metadata import distribution

import pytest


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("LICENSE-APACHE", "Apache License"),
        ("LICENSE-MIT", "The cepstra developers"),
        ("NOTICES.txt", "Mozilla Public License"),
        ("NOTICES.txt", "Bitstream Vera Fonts Copyright"),
    ],
)
def test_the_wheel_has_our_licences_and_those_of_its_crates_and_fonts(
    name: str, words: str
) -> None:
    assert words in (distribution("cepstra").read_text(f"licenses/{name}") or "")
