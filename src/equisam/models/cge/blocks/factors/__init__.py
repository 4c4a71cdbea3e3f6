"""Labour and capital: their use, their pay, and how their markets clear."""
