"""Cash transfers to groups of households, by head."""
