"""A machine as a choice at each step, the words that name the choices, and Fig. 25's rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final

from typed_zinc.core.errors import UsageError
from typed_zinc.core.source import shorten
from typed_zinc.machines.taxonomy.components import COMPONENTS
from typed_zinc.machines.taxonomy.control import CONTROLS
from typed_zinc.machines.taxonomy.schemes import SCHEMES
from typed_zinc.machines.taxonomy.variants import VARIANTS

CLASSICS: Final = {
    "secd": "Va+As+S+e=k+plain",
    "cam": "Va_L+As+s=e+plain",
    "skam": "Vm+As+S+merged+plain",
    "sml-nj": "Va_f+Sl+Ac3+As+separate+simplify",
    "tabac": "Va+Ac2_dsb+S+s=e+plain",
    "tabac-cbn": "Na+Ac2_dsb+S+s=e+plain",
    "tim": "Nm+Ac1_m+separate+plain",
}
"""Fig. 25."""

_STEPS: Final = {
    "control": [*CONTROLS, "MixV"],
    "environments": [*SCHEMES, "MixA"],
    "transfers": ["S", "Sl"],
    "components": [*COMPONENTS],
    "laws": ["simplify", "plain"],
}
_WORDS: Final = {word.lower(): (step, word) for step, words in _STEPS.items() for word in words}
_ALIASES: Final = {"vmp": "vm'", "vm′": "vm'", "s=e=k": "merged"}


@dataclass(frozen=True, slots=True)
class Mixture:
    """The choices. One that the report rules out cannot be made.

    >>> str(Mixture.parse("secd+Ac1"))
    'Va+Ac1+S+e=k+plain'
    """

    control: str = "Va"
    environments: str | None = None
    """With none, the variables stay and the reducer substitutes."""
    variant: str | None = None
    transfers: str | None = None
    components: str = "separate"
    laws: str = "simplify"
    marked: tuple[str, ...] = ()
    """The variables that MixV evaluates with marks."""
    copying: tuple[str, ...] = ()
    """The variables whose λ makes MixA copy the environment into a vector."""
    strict: tuple[str, ...] = ()
    """The variables that Na takes as strict, besides those that the program marks."""

    def __post_init__(self) -> None:
        for step, words in {**_STEPS, "variant": [*VARIANTS]}.items():
            word = getattr(self, step)
            if word not in words and (
                word is not None or step in ("control", "components", "laws")
            ):
                raise UsageError(f"the {step} must be one of {', '.join(words)}, found {word!r}")
        if reason := self._objection():
            raise UsageError(f"the mixture {shorten(str(self), 80)} is ruled out: {reason}")

    def _objection(self) -> str | None:
        marks = self.control in ("Vm", "Vm'", "MixV")
        if marks and self.environments in ("Ac3", "Ac3+As"):
            return (
                "local environments would need two versions of the code under each grab, one to "
                "apply and one to put in a closure (Sect. 4.3)"
            )
        if self.strict and self.control != "Na":
            return "only Na has rules for strict variables (Sect. 6.2)"
        if self.variant is None:
            return None
        if self.environments in (None, "MixA"):
            return "a variant of Sect. 4.5 changes As, Ac1, Ac2 or Ac3, and needs one of them"
        if marks:
            return "the variants of Sect. 4.5 have no rules for grab, so they cannot use marks"
        if "b" in self.variant and self.environments not in ("Ac1", "Ac2"):
            return (
                "a mkbind-less variant copies the environment whenever a closure is built or "
                "opened, so it is for Ac1 and Ac2 (Sect. 4.5.3)"
            )
        return None

    @classmethod
    def parse(cls, text: str) -> Mixture:
        """Words joined by `+`, in any order. A name of Fig. 25 gives the choices left unsaid."""
        words = [word.strip() for word in text.split("+") if word.strip()]
        if not words:
            raise UsageError(f"a mixture requires at least one word; {_vocabulary()}")
        classics = [word for word in words if word.lower() in CLASSICS]
        if len(classics) > 1:
            raise UsageError(f"a mixture starts from one machine, found {' and '.join(classics)}")
        base = cls.parse(CLASSICS[classics[0].lower()]) if classics else cls()
        chosen: dict[str, list[str]] = {step: [] for step in _STEPS}
        listed: dict[str, tuple[str, ...]] = {}
        variants: set[str] = set()
        for word in words:
            if word not in classics:
                step, name, variant, variables = _read(word)
                chosen[step] = sorted({*chosen[step], name})
                listed[name] = (*listed.get(name, ()), *variables)
                variants |= {variant} if variant else set()
        if chosen["environments"] == ["Ac3", "As"]:
            chosen["environments"] = ["Ac3+As"]
        if chosen["transfers"] == ["S", "Sl"]:
            raise UsageError(
                "S with Sl is ruled out: they are the two ways to save a return address, and "
                "after Sl no call returns (Fig. 3 and Sect. 5.1)"
            )
        for step, names in {**chosen, "the variant": sorted(variants)}.items():
            if len(names) > 1:
                raise UsageError(f"a mixture has one choice of {step}, found {' and '.join(names)}")
        one = {step: names[0] for step, names in chosen.items() if names}
        return replace(
            base,
            control=one.get("control", base.control),
            environments=one.get("environments", base.environments),
            variant=next(iter(variants), None) if "environments" in one else base.variant,
            transfers=one.get("transfers", base.transfers),
            components=one.get("components", base.components),
            laws=one.get("laws", base.laws),
            marked=listed.get("MixV", ()),
            copying=listed.get("MixA", ()),
            strict=listed.get("Na", ()),
        )

    @property
    def by_name(self) -> bool:
        return self.control in ("Na", "Nm")

    @property
    def abstraction(self) -> str | None:
        """The word for the environments, with its variant."""
        return f"{self.environments}_{self.variant}" if self.variant else self.environments

    def __str__(self) -> str:
        variables = self.marked or self.strict
        control = self.control + (f":{','.join(variables)}" if variables else "")
        environments = f"MixA:{','.join(self.copying)}" if self.copying else self.abstraction
        early = self.transfers == "Sl"
        middle = (self.transfers, environments) if early else (environments, self.transfers)
        return "+".join(word for word in (control, *middle, self.components, self.laws) if word)


def _read(word: str) -> tuple[str, str, str | None, list[str]]:
    """A word's step, its proper spelling, its variant, and the variables after its colon."""
    head, colon, tail = word.partition(":")
    key = head.lower().replace("≡", "=")
    key = _ALIASES.get(key, key)
    stem, _, variant = key.rpartition("_")
    if key in _WORDS and (not colon or key in ("mixv", "mixa", "na")):
        return *_WORDS[key], None, [name.strip() for name in tail.split(",") if name.strip()]
    if not colon and variant in VARIANTS and _WORDS.get(stem, ("",))[0] == "environments":
        return *_WORDS[stem], variant, []
    raise UsageError(f"{shorten(word, 40)} is not a word of a mixture; {_vocabulary()}")


def _vocabulary() -> str:
    lines = [f"  {step}: {' '.join(words)}" for step, words in _STEPS.items()]
    lines.insert(2, f"  their variants, as in Ac2_dsb: _{' _'.join(VARIANTS)}")
    return "\n".join(["join these with +", *lines, f"  to start from: {' '.join(CLASSICS)}"])
