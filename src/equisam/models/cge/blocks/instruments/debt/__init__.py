"""How new spending is financed, and the debt and interest that follow."""
