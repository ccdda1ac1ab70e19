"""The modules of the standard library."""

from typed_zinc.frontend.ml.checking.units import standard_modules

MODULES = tuple(standard_modules())
