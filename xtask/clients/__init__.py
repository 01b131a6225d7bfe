"""Checks of the built command against other people's programs and real files."""
