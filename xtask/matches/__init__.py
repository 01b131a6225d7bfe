"""Whether `cepstra match` finds the settings that other tools were run with."""
