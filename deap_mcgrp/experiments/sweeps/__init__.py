"""Many runs: stating them, doing those that are missing, and comparing them."""
