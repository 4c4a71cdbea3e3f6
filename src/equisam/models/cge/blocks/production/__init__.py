"""Activities: what they make, and the nests of factors and inputs that they make it from."""
