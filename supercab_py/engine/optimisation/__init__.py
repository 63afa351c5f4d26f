"""The designs that no other beats on both cost and probability, and the ways to find them."""
