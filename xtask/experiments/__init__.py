"""The experiments behind docs/evidence/results.md."""
