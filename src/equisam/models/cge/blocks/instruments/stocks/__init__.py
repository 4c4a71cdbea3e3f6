"""Public purchases, sales from stocks, and a floor under producer prices."""
