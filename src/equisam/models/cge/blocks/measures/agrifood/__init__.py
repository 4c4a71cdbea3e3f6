"""The agri-food system's part of GDP, from the farm to the plate."""
