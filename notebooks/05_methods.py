# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Comparing the methods
#
# The paper offers two calibrations, two ways to regularize, and a penalized fit that it tried and
# set aside. Which of these choices change the answer?

# %% [markdown] tags=["aims"]
# **Aims.** Separate the choice of calibration from the choice of regularization, and solve the
# penalized problem by hand.
#
# **Prerequisites.** Chapters [2](02_calibration.md) and [4](04_regularization.md); least squares.

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
epsilon = 0.005
delta_nu = 1e-5
delta_sigma = 1e-3
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from srrlib import figures, reference
from srrlib.chapter import affordable, read, say, set_up, show, table
from srrlib.figures import yearly
from srrlib.wording import count, number

set_up()
data = read(prices, window, start, end, reading)
result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, start, end)
to_percent, to_yearly = 100 * result.periods_per_year, result.periods_per_year**0.5

# %% [markdown]
# ## Direct against regression
#
# Chapter 2 showed that the two routes give the same $\Sigma$ in one window. To be sure that nothing
# else creeps in, we run the paper's steps literally, by each route, on the latest dates.

# %%
dates = result.dates[-affordable(120, len(result.assets)) :]
returns = np.log(data).diff().to_numpy()[-(window + len(dates) - 1) :]

direct, regression = (
    reference.moving_window(
        returns, window, epsilon, delta_nu, delta_sigma, calibration=route
    )
    for route in ("direct", "regression")
)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2)
gaps = []
for ax, column, scale in zip(
    axes, ("nu", "sigma_pi"), (to_percent, to_yearly), strict=True
):
    ax.plot(
        dates, scale * direct[column], color=figures.RAW, linewidth=3, label="direct"
    )
    ax.plot(
        dates, scale * regression[column], ":", color=figures.BLACK, label="regression"
    )
    figures.few_dates(ax)
    gaps.append(
        np.abs(direct[column] - regression[column]).max() / np.abs(direct[column]).max()
    )
axes[0].set_ylabel(figures.RATE_AXIS)
axes[1].set_ylabel(figures.VOLATILITY_AXIS)
figures.legend(fig)
show(
    fig,
    rf"""The raw $\nu$ and $\sigma_\pi$ by both calibrations, on {count(len(dates), "date")}. They
    differ by at most {number(max(gaps), 1)} of their largest values.""",
    "In each of two panels, a dotted line lies on top of a solid one.",
)

# %% [markdown]
# The paper reports that the regression route is less stable before regularization. We cannot
# reproduce that, and the algebra says that it should not be so.
#
# ## The smallest singular value, or all of them
#
# The paper's comparison changes a second thing as well. With the regression route, it limits the
# speed of *every* singular value, and not just $d_N$. That choice is independent of the
# calibration, so srrlib makes it an option of its own.

# %%
every = result.regularize(singular="all")

# %% tags=["hide-input"]
smallest_frame, every_frame = yearly(result), yearly(every)
fig, axes = plt.subplots(2, 2, sharex=True, sharey="row", figsize=(7.5, 5))
cases = {"the smallest": smallest_frame, "all singular values": every_frame}
for places, column in zip(axes, ("nu", "sigma_pi"), strict=True):
    limits = figures.view(
        smallest_frame[column], *(f[column + "_hat"] for f in cases.values())
    )
    for ax, frame in zip(places, cases.values(), strict=True):
        figures.draw(ax, frame, [column, column + "_hat"], clipped=False)
        figures.clip(ax, frame[column], limits)
        ax.label_outer()
for ax, title in zip(axes[0], cases, strict=True):
    ax.set_title(title)
figures.legend(fig, axes[0, 0])
gap = (every_frame - smallest_frame).abs().max()
show(
    fig,
    rf"""Limiting one singular value, or all. The smoothed rates differ by at most
    {number(gap["nu_hat"], 2)} points a year, and the yearly $\hat\sigma_\pi$ by at most
    {number(gap["sigma_pi_hat"], 2)}.""",
    "Four panels of the raw and smoothed rate and volatility, under the two options.",
)

# %% [markdown]
# The other singular values follow the components' volatilities. Their limit matters only when a
# large return, entering or leaving the window, changes a volatility by more than the fraction
# $\epsilon$. Even then the copy soon catches up.
#
# ## Penalized least squares
#
# The paper's first attempt gave up solving $\Phi x = \mu$ exactly. It chose the $x$ that minimizes
#
# $$
# \|\Phi x - \mu\|^2 + \gamma_1 (x_1 - \tilde\nu_{t-1})^2 + \gamma_2 \sum_{k>1} x_k^2 .
# $$
#
# Its first entry is the penalized rate $\tilde\nu_t$, so $\tilde\nu_{t-1}$ is yesterday's answer.
# The first penalty resists a change of the rate. The second is a ridge penalty
# ([Hoerl and Kennard, 1970](bibliography.md)) on the deflator's variance.
#
# Multiplying $\Phi x - \mu$ by $W^\top$ keeps its length, and turns it into the errors in the $N$
# equations of chapter 2. Take $\gamma_2 = 0$. The loadings can then satisfy the first $N-1$ of
# them, whatever the rate. What is left to minimize is
# $(a_N x_1 - b_N)^2 + \gamma_1 (x_1 - \tilde\nu_{t-1})^2$, and so
#
# $$
# \boxed{\tilde\nu_t = \frac{a_N^2 \cdot (b_N/a_N) + \gamma_1 \tilde\nu_{t-1}}{a_N^2 + \gamma_1}}
# $$
#
# This is a moving average that trusts today's raw rate in proportion to $a_N^2$, and ignores it at
# a pole. It also shows the scale of each weight: $\gamma_1$ competes with $a_N^2$, and $\gamma_2$
# with the eigenvalues. The paper varied both over time, by a model that it does not give. We hold
# them constant.

# %%
gamma_1 = 100 * (result.to_frame()["net_position"] ** 2).median()
gamma_2 = result.eigenvalues().iloc[:, -2].median()

change_only = result.penalized(gamma_1, 0)
both = result.penalized(gamma_1, gamma_2)

# %% tags=["hide-input"]
scales = pd.Series({"nu": to_percent, "sigma_pi": to_yearly})
penalized = {
    r"$\gamma_1$ alone": change_only * scales,
    r"$\gamma_1$ and $\gamma_2$": both * scales,
}
fig, axes = plt.subplots(2, sharex=True, figsize=(7.5, 5))
for ax, column in zip(axes, scales.index, strict=True):
    figures.draw(ax, smallest_frame, [column, column + "_hat"], clipped=False)
    for label, frame in penalized.items():
        ax.plot(frame[column], label=label)
    others = [
        smallest_frame[column + "_hat"],
        *(frame[column] for frame in penalized.values()),
    ]
    figures.clip(
        ax, smallest_frame[column], figures.view(smallest_frame[column], *others)
    )
figures.legend(fig, axes[0])
show(
    fig,
    rf"""Penalized least squares beside the paper's smoothing, with $\gamma_1$ =
    {number(gamma_1, 2)} and $\gamma_2$ = {number(gamma_2, 2)}.""",
    "The rate and the deflator's volatility over time: raw, smoothed, and under two penalties.",
)

# %% tags=["prose"]
methods = {"Raw": smallest_frame}
for title, frame in cases.items():
    methods[f"Smoothed, {title}"] = frame[["nu_hat", "sigma_pi_hat"]].set_axis(
        scales.index, axis=1
    )
methods |= {f"Penalized, {label}": frame for label, frame in penalized.items()}
rows = {
    label: {
        "Median rate": frame["nu"].median(),
        "Interquartile range": frame["nu"].quantile(0.75) - frame["nu"].quantile(0.25),
        "Largest step": frame["nu"].diff().abs().max(),
        r"Median $\sigma_\pi$": frame["sigma_pi"].median(),
    }
    for label, frame in methods.items()
}
summary = pd.DataFrame(rows).T
table(
    summary,
    r"Every method on the same prices. Rates are in % a year, and $\sigma_\pi$ is yearly.",
)
medians = summary["Median rate"].iloc[1:]
say(
    f"""Leaving the raw series aside, the choice of method puts the median rate anywhere from
    {number(medians.min())}% to {number(medians.max())}% a year."""
)

# %% [markdown]
# ## Takeaways
#
# - The two calibrations are one. What differs in the paper's comparison is which singular values
#   are limited.
# - The penalty on change is a moving average that skips the poles. Its weight must be tuned to each
#   group's $a_N$, whereas $\epsilon$ has no units.
# - The penalty on variance does more than smooth: it changes what is being estimated, as exercise 2
#   shows.
#
# ## Exercises
#
# **Exercise 1 (pencil).** With $\gamma_2 = 0$, a constant $a_N$ and $\gamma_1 = 100\,a_N^2$, how
# many days does the penalized rate take to close half of a gap to the raw rate?

# %% [markdown] tags=["solution"]
# **Solution.** Each day leaves the share $\gamma_1/(a_N^2 + \gamma_1) = 100/101$ of the gap. Half
# is gone after $\ln 2/\ln 1.01$ days, which is about 70.

# %% [markdown]
# **Exercise 2 (computer).** Set $\gamma_1 = 0$ and let $\gamma_2$ grow. Guess the limit of the
# rate, and check it on the last date.

# %% tags=["solution"]
largest = result.eigenvalues().iloc[-1, 0]
for factor in (1e-4, 1e-2, 1, 1e2, 1e4):
    rate = result.penalized(0, factor * largest)["nu"].iloc[-1]
    print(f"gamma_2 = {factor:<6g} × lambda_1: {to_percent * rate:.3f}%")
average = result.window_returns().mean(axis=None)
print(f"average of the assets' mean returns: {to_percent * average:.3f}%")

# %% [markdown] tags=["solution"]
# A heavy penalty forces the loadings to zero. The best $x_1$ then minimizes
# $\|x_1\mathbf 1 - \mu\|^2$, and so it is the average of the drifts. That is the return of a risky,
# equally weighted portfolio.
