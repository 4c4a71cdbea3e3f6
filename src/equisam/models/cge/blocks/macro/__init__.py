"""Investment, GDP, the external and savings balances, the numeraire and the closure."""
