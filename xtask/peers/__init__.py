"""Other extractors and ours, timed in turn on one thread."""
