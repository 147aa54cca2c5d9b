"""Many runs: sweeps, tuning, indicators, statistics and the thesis's tables."""
