"""Fig. 3: the derivation, a module for each stage. Compare each with the one before it.

Each has a `type_check`. The stages before the last recurse as the paper's do, tail calls
included, in the room that `deep` gives them. All report errors by raising them.
"""
