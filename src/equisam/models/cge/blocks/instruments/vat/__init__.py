"""A value-added tax, with rates by good, exemptions and credit for inputs."""
