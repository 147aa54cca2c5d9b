"""What a town is made of, and the moves that it allows a vehicle."""
