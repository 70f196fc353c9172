"""The one style of every figure, and the pieces that figures share."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from srrlib.benchmark import beside
from srrlib.core import Array
from srrlib.wording import period, printable

if TYPE_CHECKING:
    from srrlib.result import Result

# Okabe and Ito's colours, which colour-blind readers can tell apart.
RAW, BAR, HAT = "#999999", "#E69F00", "#0072B2"
GREEN, RED, PINK, SKY, BLACK = "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#222222"
PALETTE = [GREEN, PINK, BLACK, SKY, RED, HAT, BAR, RAW]

STYLE: Any = {
    "figure.figsize": (7.5, 3.4),
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.prop_cycle": plt.cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.xmargin": 0.02,
    "grid.color": "#E8E8E8",
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "date.converter": "concise",
}

#: Each column's colour and label.
SERIES = {
    "nu": (RAW, r"raw $\nu$"),
    "nu_bar": (BAR, r"regularized $\bar\nu$"),
    "nu_hat": (HAT, r"smoothed $\hat\nu$"),
    "sigma_pi": (RAW, r"raw $\sigma_\pi$"),
    "sigma_pi_bar": (BAR, r"regularized $\bar\sigma_\pi$"),
    "sigma_pi_hat": (HAT, r"smoothed $\hat\sigma_\pi$"),
}
RATE_AXIS = "rate (% a year)"
VOLATILITY_AXIS = r"$\sigma_\pi$ (yearly)"


def literal(name: object) -> str:
    """A user's text, which matplotlib must neither typeset as maths nor hide from a legend."""
    text = printable(" ".join(str(name).split()))
    text = (text if len(text) <= 28 else text[:27] + "…").replace("$", r"\$")
    return " " + text if text.startswith("_") else text


@contextmanager
def missing_glyphs_allowed() -> Iterator[None]:
    """A name in a script that the font lacks is drawn as boxes, which is no reason to fail."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def yearly(result: "Result") -> pd.DataFrame:
    """The result's frame, with rates in percent a year and σ_π times the root of a year."""
    frame = result.to_frame()
    frame[["nu", "nu_bar", "nu_hat"]] *= 100 * result.periods_per_year
    frame[["sigma_pi", "sigma_pi_bar", "sigma_pi_hat"]] *= result.periods_per_year**0.5
    return frame


def view(spiky: Any, *whole: Any) -> tuple[float, float]:
    """Axis limits that hold the bulk of ``spiky``, and all of each other series."""
    values = np.asarray(spiky, dtype=float)
    values = values[np.isfinite(values)]
    low, high = np.quantile(values, [0.1, 0.9])
    reach = high - low
    low, high = max(low - reach, values.min()), min(high + reach, values.max())
    for series in whole:
        low, high = min(low, np.min(series)), max(high, np.max(series))
    margin = 0.07 * (high - low) or 0.1 * abs(high) or 1.0
    return low - margin, high + margin


def clip(ax: Axes, series: pd.Series, limits: tuple[float, float]) -> None:
    """Set the vertical limits, and mark with a triangle each date that lies beyond them."""
    ax.set_ylim(*limits)
    label = "off the scale"
    for edge, beyond, marker in (
        (limits[0], series < limits[0], "v"),
        (limits[1], series > limits[1], "^"),
    ):
        if beyond.any():
            dates = series.index[beyond]
            style: Any = {"color": BLACK, "markersize": 3.5, "clip_on": False, "in_layout": False}
            ax.plot(dates, np.full(len(dates), edge), marker, label=label, **style)
            label = ""


def draw(ax: Axes, frame: pd.DataFrame, columns: Sequence[str], clipped: bool = True) -> None:
    """Columns of a `yearly` frame, each in its own colour. Spikes of the first are clipped."""
    for column in columns:
        colour, label = SERIES[column]
        width = 1.8 if column.endswith("hat") else 1.0
        marker = "o" if len(frame) == 1 else ""
        ax.plot(frame[column], color=colour, label=label, linewidth=width, marker=marker)
    if clipped:
        spiky = frame[columns[0]]
        clip(ax, spiky, view(spiky, *(frame[column] for column in columns[1:])))
    ax.set_ylabel(RATE_AXIS if columns[0].startswith("nu") else VOLATILITY_AXIS)


def mark_poles(ax: Axes, poles: pd.Index) -> None:
    if len(poles):
        style: Any = {"colors": RED, "linewidths": 0.7, "linestyles": ":", "zorder": 1}
        ax.vlines(poles, 0, 1, transform=ax.get_xaxis_transform(), label="pole", **style)


def few_dates(ax: Axes) -> None:
    """Fewer date labels, for a narrow panel."""
    locator = AutoDateLocator(minticks=2, maxticks=4)
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def legend(figure: Figure, *axes: Axes, columns: int = 5) -> None:
    """One legend above the figure, where it hides no data. By default it covers every panel."""
    entries: dict[str, Any] = {}
    for ax in axes or figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def letter(ax: Axes, points: Array) -> None:
    """Label points A, B, C and so on, each on the side with most room. Set the limits first."""
    places = ax.transLimits.transform(points)
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    ring = 0.12 * np.column_stack([np.cos(angles), np.sin(angles)])
    taken = ax.transLimits.transform(np.vstack([line.get_xydata() for line in ax.lines]))
    for name, point, place in zip(ascii_uppercase, points, places, strict=False):
        options = np.clip(place + ring, 0.03, 0.97)
        room = np.linalg.norm(options[:, None] - taken, axis=2).min(axis=1)
        taken = np.vstack([taken, options[room.argmax()]])
        leader = {"arrowstyle": "-", "linewidth": 0.6, "shrinkB": 0}
        style: Any = {"textcoords": "axes fraction", "ha": "center", "va": "center"}
        ax.annotate(name, point, taken[-1], arrowprops=leader, **style)


def spectrum(ax: Axes, values: pd.DataFrame) -> None:
    """Every singular value over time, with the largest and the smallest picked out."""
    ax.plot(values.iloc[:, 0], color=BLACK, label="largest")
    ax.plot(values.iloc[:, -1], color=RED, label="smallest", linewidth=1)
    middle = values.iloc[:: 1 + values.size // 200_000, 1:-1]  # more points than pixels are waste
    x = np.asarray(ax.convert_xunits(middle.index.to_numpy()), dtype=float)
    lines = [np.column_stack([x, column]) for column in middle.to_numpy().T]
    ax.add_collection(LineCollection(lines, colors=SKY, linewidths=0.5, label="the others"))
    ax.set(yscale="log", ylabel="singular value")


def confidence(ax: Axes, sets: pd.DataFrame, scale: float, limits: tuple[float, float]) -> None:
    """Shade the rates that `Result.conf_int` cannot reject, in one colour for each kind of set."""
    lower, upper = (np.clip(scale * sets[side], *limits) for side in ("nu_lower", "nu_upper"))
    bottom, top = (np.full(len(sets), edge) for edge in limits)
    kinds = {
        "interval": (SKY, "an interval", [(lower, upper)]),
        "rays": (PINK, "two rays", [(bottom, lower), (upper, top)]),
        "line": ("#F0E442", "the whole line", [(bottom, top)]),
    }
    # Each date owns a cell that reaches to the next, so that a lone date is not lost.
    x = np.asarray(ax.convert_xunits(sets.index.to_numpy()), dtype=float)
    cells = np.column_stack([x, np.append(x[1:], x[-1] + 1)]).ravel()
    for kind, (colour, label, bands) in kinds.items():
        where = np.repeat((sets["nu_set"] == kind).to_numpy(), 2)
        for low, high in bands if where.any() else []:
            edges: list[Array] = [np.repeat(np.asarray(edge), 2) for edge in (low, high)]
            style: Any = {"color": colour, "alpha": 0.45, "linewidth": 0, "label": label}
            ax.fill_between(cells, edges[0], edges[1], where=where.tolist(), **style)


def boxes(ax: Axes, groups: Mapping[str, pd.Series], column: str) -> None:
    """One horizontal box a group, in the colour of ``column``. κ gets a log scale."""
    import seaborn as sns  # slow to import

    sns.boxplot(
        [series.to_numpy() for series in groups.values()],
        orient="h",
        palette=[{"hat": HAT, "bar": BAR}.get(column[-3:], RAW)] * len(groups),
        saturation=1,
        width=0.6,
        flierprops={"marker": ".", "markersize": 2},
        log_scale=column.startswith("kappa"),
        ax=ax,
    )
    ax.set_yticks(range(len(groups)), map(literal, groups))


def size_axis(ax: Axes, sizes: Sequence[int]) -> None:
    ax.set(xscale="log", xlabel="assets in the group, $N$")
    ax.set_xticks(sizes, map(str, sizes))
    ax.xaxis.minorticks_off()


def by_size(universes: Mapping[str, tuple[pd.DataFrame, float]]) -> Figure:
    """A column of panels for each universe's `random_groups` and its periods in a year."""
    figure, axes = plt.subplots(4, len(universes), sharex="col", figsize=(7.5, 7.6), squeeze=False)
    for panels, (title, (groups, year)) in zip(axes.T, universes.items(), strict=True):
        rows = {
            "nu_hat": (100 * year, HAT, r"$\hat\nu$ (% a year)"),
            "sigma_pi_hat": (year**0.5, HAT, r"$\hat\sigma_\pi$ (yearly)"),
            "kappa": (1, RAW, r"raw $\kappa$"),
            "poles": (1, RED, "poles a year"),
        }
        sideways = np.exp(np.linspace(-0.06, 0.06, 7))[groups.index % 7]  # so that dots stay apart
        for ax, (column, (scale, colour, label)) in zip(panels, rows.items(), strict=True):
            values = scale * groups[column]
            ax.plot(groups["size"] * sideways, values, ".", color=colour, alpha=0.6)
            middle = "mean" if column == "poles" else "median"  # poles come in rare bursts
            ax.plot(values.groupby(groups["size"]).agg(middle), color=BLACK)
            ax.set_ylabel(label)
        panels[0].set_title(title)
        panels[0].set_yscale("symlog", linthresh=10)
        panels[0].yaxis.set_major_formatter("{x:,.0f}")
        for ax in panels[1:3]:
            ax.set_yscale("log")
        size_axis(panels[-1], groups["size"].unique().tolist())
    return figure


def overview(result: "Result", benchmark: pd.Series | None = None) -> Figure:
    frame = yearly(result)
    quoted = None if benchmark is None else beside(result, benchmark)["benchmark"]
    with plt.rc_context(STYLE):
        figure, (top, middle, bottom) = plt.subplots(
            3, sharex=True, figsize=(7.5, 6.2), height_ratios=[2, 1, 1]
        )
        draw(top, frame, ["nu", "nu_bar", "nu_hat"], clipped=False)
        shown = [frame["nu_bar"], frame["nu_hat"]]
        if quoted is not None:
            top.plot(quoted, color=GREEN, label="benchmark")
            shown.append(quoted)
        clip(top, frame["nu"], view(frame["nu"], *shown))
        draw(middle, frame, ["sigma_pi", "sigma_pi_bar", "sigma_pi_hat"])
        bottom.plot(frame["net_position"], color=BLACK)
        bottom.axhline(0, color=RAW, linewidth=0.8)
        bottom.set_ylabel("net position")
        if not isinstance(result.dates, pd.DatetimeIndex):
            bottom.set_xlabel(f"row (taken as one {period(result.periods_per_year)})")
        mark_poles(bottom, result.poles)
        legend(figure, top, bottom, columns=5 if quoted is None else 3)
    return figure
