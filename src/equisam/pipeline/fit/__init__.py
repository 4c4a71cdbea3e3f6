"""Move a study's uncertain inputs until its results agree with observed ones."""
