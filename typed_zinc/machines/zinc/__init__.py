"""Choi and Park's machine twice over: as the typed embedding, and as the rules of Fig. 1."""

from typed_zinc.machines.zinc.embedded import EmbeddedRun

__all__ = ["EmbeddedRun"]
