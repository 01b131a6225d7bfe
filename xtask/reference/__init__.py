"""Expected features from implementations that share no code with cepstra."""
