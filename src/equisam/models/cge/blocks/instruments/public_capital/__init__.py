"""Public investment that builds a stock, which raises productivity."""
