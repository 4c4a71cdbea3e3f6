"""Run a scenario over a grid of sizes, elasticities and closures, and sum up the curve."""
