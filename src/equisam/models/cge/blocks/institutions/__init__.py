"""The incomes and budgets of factors, enterprises, households and the government."""
