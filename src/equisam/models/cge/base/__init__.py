"""The base year as every block reads it: accounts, taxes, technologies and elasticities."""
