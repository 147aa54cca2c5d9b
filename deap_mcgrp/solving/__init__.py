"""One run: `solve`, its folder and checkpoints, and checking what is stored."""
