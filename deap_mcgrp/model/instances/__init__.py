"""An instance, and what is checked when one is made."""
