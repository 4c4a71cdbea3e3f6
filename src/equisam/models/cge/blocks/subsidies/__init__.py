"""Consumer price subsidies, rationed goods as transfers, and what leaks from either."""
