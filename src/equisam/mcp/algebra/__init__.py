"""From a built Pyomo model, which holds one expression for each entry, to general equations."""
