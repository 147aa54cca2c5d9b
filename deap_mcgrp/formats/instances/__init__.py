"""One module an instance dialect. `dialects` lists them."""
