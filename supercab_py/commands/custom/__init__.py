"""Custom functions: their form, and the libraries that keep them."""
