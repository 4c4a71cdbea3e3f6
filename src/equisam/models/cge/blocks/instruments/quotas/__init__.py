"""Quotas, tariff-rate quotas and bans on foreign trade, and who gets their rent."""
