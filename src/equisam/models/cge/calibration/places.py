"""The former home of `base.places`."""

from equisam.models.cge.base.places import SINGLE

__all__ = ["SINGLE"]
