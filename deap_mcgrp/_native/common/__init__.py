"""What every algorithm uses."""
