"""Taxes on output, value added, factors, sales, trade, purchases and income."""
