"""What one job leaves on disk for the next."""
