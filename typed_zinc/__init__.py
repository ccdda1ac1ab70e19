"""The ZINC machine, embedded in Python's type system."""
