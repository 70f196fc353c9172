"""The estimator's parameters, checked once."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from srrlib.errors import ParameterError

CHOICES = {
    "singular": ("smallest", "all"),
    "smoothing": ("absolute", "relative"),
    "drift": ("log", "arithmetic"),
}


@dataclass(frozen=True)
class Settings:
    """``srrlib.estimate`` describes the fields. The defaults are the paper's."""

    window: int = 2500
    epsilon: float = 0.005
    delta_nu: float = 1e-5
    delta_sigma: float = 1e-3
    singular: str = "smallest"
    smoothing: str = "absolute"
    drift: str = "log"

    def __post_init__(self) -> None:
        require_count("window", self.window, least=3)
        for name in ("epsilon", "delta_nu", "delta_sigma"):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
                raise ParameterError(
                    f"{name} is {value!r}. It must be a number that is not negative, "
                    f"such as {getattr(Settings, name):g}."
                )
        for name, allowed in CHOICES.items():
            require_choice(name, getattr(self, name), allowed)


def require_count(name: str, value: Any, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ParameterError(f"{name} is {value!r}. It must be a whole number, at least {least}.")


def require_choice(name: str, value: Any, allowed: tuple[str, ...]) -> None:
    if value not in allowed:
        raise ParameterError(f"{name} is {value!r}. Choose one of: {', '.join(allowed)}.")


def require_level(level: Any) -> None:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise ParameterError(
            f"The confidence level is {level!r}. It must lie between 0 and 1, such as 0.95."
        )
