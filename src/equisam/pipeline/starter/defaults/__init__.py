"""Elasticities for a first study: published ones where accounts can be matched, else assumed."""
