"""Where the tables are in a workbook, by their labels and by the identities that must hold."""
