"""Types, terms, unification, primitives, errors and source positions."""
