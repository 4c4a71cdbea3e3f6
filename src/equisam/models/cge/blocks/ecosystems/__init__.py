"""Ecosystem services carved out of capital income, and carbon emissions."""
