# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Group size
#
# More assets usually mean more information. The paper tries one large group, finds a much more
# volatile deflator, and leaves the matter open. Does the rate settle down as a group grows?

# %% [markdown] tags=["aims"]
# **Aims.** Measure how the estimates vary among random groups of each size, and predict the growth
# of $\sigma_\pi$.
#
# **Prerequisites.** The hyperbola of [chapter 7](07_trajectories.md).

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
epsilon = 0.005
delta_nu = 1e-5
delta_sigma = 1e-3
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}
universe = None  # a source to draw groups from; if there is none, the prices
seed = 0

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from srrlib import figures
from srrlib.chapter import name, read, read_universe, say, set_up, show
from srrlib.chapter.inputs import label
from srrlib.prices import periods_per_year
from srrlib.studies.scaling import (
    chance_slope,
    frontier_slope,
    random_groups,
    rate_spread,
    sizes_for,
)
from srrlib.wording import day, number

set_up()
data = (read_universe if universe else read)(
    universe or prices, window, start, end, reading
)
data = data.iloc[-(window + 1000) :]

# %% [markdown]
# ## Random groups
#
# Draw groups of each size at random from a **universe** of assets. Estimate each one, and keep the
# median of each series over time. If the rate belonged to the universe, large groups would agree on
# it.
#
# We use two universes. One is real. The other is simulated, with a true rate that never changes,
# and with noise that leaves no portfolio riskless.

# %%
draws = 16
limits = {"epsilon": epsilon, "delta_nu": delta_nu, "delta_sigma": delta_sigma}

sizes = sizes_for(data.shape[1], window, largest=256)
real = random_groups(data, sizes, draws, seed, window=window, **limits)

market = srrlib.simulate(n_assets=200, days=1300, noise=0.015, seed=seed)
sizes = sizes_for(200, 1000, largest=60)
simulated = random_groups(market.prices, sizes, draws, seed, window=1000, **limits)

# %% tags=["hide-input"]
year = periods_per_year(data.index)
source = name(label(universe or prices))
fig = figures.by_size({"real": (real, year), "simulated": (simulated, 252)})
show(
    fig,
    f"""Each dot is one of {draws} random groups of its size, and the lines join the medians, or
    for poles the means. Left: from
    the {data.shape[1]:,} assets of {source}, with a window of {window:,}, from
    {day(data.index[window])} to {day(data.index[-1])}. Right: from 200 simulated assets, with a
    window of 1,000.""",
    "Eight panels against group size: the rate, the volatility, the condition number and poles.",
)


# %% tags=["prose"]
def findings(title: str, groups: pd.DataFrame, year: float) -> str:
    by_size = groups.groupby("size")
    spread = 100 * year * rate_spread(groups)
    small, large = spread.index[[0, -1]]
    if small == large:
        return f"The {title} universe is too small to compare sizes: its groups all have {small}."
    poles, kappa = by_size["poles"].mean(), by_size["kappa"].median()
    trend = "more" if spread[large] > spread[small] else "less"
    return rf"""In the **{title}** universe, groups of {large} disagree {trend} than groups of
    {small}. The interquartile range of their rates is {number(spread[large], 2)} points a year,
    against {number(spread[small], 2)}. Their median $\kappa$ is {number(kappa[large], 2)}, against
    {number(kappa[small], 2)}. They average {number(poles[large], 2)} poles a year, against
    {number(poles[small], 2)}."""


say(findings("real", real, year))
say(findings("simulated", simulated, 252))

# %% [markdown]
# Two things help large groups to agree. They are more likely to hold any truly safe asset, and
# groups that take up most of a universe share most of their members. One thing works against that.
# If no asset is safe, a larger group offers closer hedges. The last eigenvector is then more nearly
# orthogonal to the market, which is itself close to $\mathbf 1$. So $a_N$ shrinks, and the ratio
# $b_N/a_N$ gets wilder.
#
# ## Why $\sigma_\pi$ grows
#
# Chapter 7 split the deflator's variance in two:
#
# $$
# \sigma_\pi^2 = \theta^2 + \Bigl(\frac{\nu - m}{s}\Bigr)^2 .
# $$
#
# The portfolios that cost nothing form a space of $N-1$ dimensions. Choose an uncorrelated basis
# for it, and $\theta^2$ is the sum of their squared Sharpe ratios. Suppose that all assets have the
# same true drift, so that every one of those ratios is truly zero. Each *estimate* still has a
# variance of about $1/M$, and squares do not cancel. So $\theta^2$ is about $(N-1)/M$ by chance
# alone. For independent Gaussian returns, $M\theta^2$ is Hotelling's $T^2$ statistic, whose mean
# gives exactly
#
# $$
# \boxed{\mathrm E[\theta^2] = \frac{M-1}{M}\cdot\frac{N-1}{M-N-1}}
# $$

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, sharey=True)
cases = {"real": (real, year, window), "simulated": (simulated, 252, 1000)}
explained = {}
for ax, (title, (groups, periods, length)) in zip(axes, cases.items(), strict=True):
    medians = groups.groupby("size").median() * periods**0.5
    chance = chance_slope(medians.index.to_numpy(), max(length, 4)) * periods**0.5
    ax.plot(medians["sigma_pi"], "o-", color=figures.RAW, label=r"raw $\sigma_\pi$")
    ax.plot(medians["slope"], "s-", color=figures.GREEN, label=r"its floor $\theta$")
    ax.plot(
        medians.index,
        chance,
        "--",
        color=figures.BLACK,
        label=r"$\theta$ by chance alone",
    )
    ax.set_title(title)
    figures.size_axis(ax, medians.index)
    explained[title] = (*medians.iloc[-1][["sigma_pi", "slope"]], chance[-1])
axes[0].set_ylabel("yearly Sharpe ratio")
figures.legend(fig)
show(
    fig,
    """The deflator's volatility and its floor, as medians over the groups. The formula gives a root
    mean square, which in small groups lies above the median.""",
    "Three rising lines against group size, for the real and simulated universes.",
)

# %% tags=["prose"]
total, floor, chance = explained["real"]
say(
    rf"""In the largest real groups, the yearly $\sigma_\pi$ is {number(total, 2)}. Its floor
    $\theta$ is {number(floor, 2)}, where chance alone would give {number(chance, 2)}. The rest,
    added in squares, is the second term: the distance of the rate from $m$."""
)

# %% [markdown]
# So a large $\sigma_\pi$ in a large group is no evidence of large rewards for risk. The
# [replication page](replication.md) repeats this experiment on 1,252 stocks.
#
# ## Takeaways
#
# - Adding assets does not average away the error in $\nu$, which rests on a single eigenvector
#   however many there are.
# - $\sigma_\pi$ has a floor that grows roughly like $\sqrt{N/M}$, from estimation error alone.
# - Compare rates and volatilities only between groups of the same size and window.
#
# ## Exercises
#
# **Exercise 1 (pencil).** What yearly $\theta$ does chance give for the paper's groups of 28 and of
# 1,252 assets, with $M = 2500$ days?

# %% [markdown] tags=["solution"]
# **Solution.** For 28 assets, $\mathrm E[\theta^2] \approx 27/2471$, and multiplying by 252 and
# taking the root gives 1.66. For 1,252 it is about $1251/1247$, which gives 15.9. The large group's
# deflator would be nearly ten times as volatile even if no risk earned anything.

# %% [markdown]
# **Exercise 2 (computer).** Check the formula for $\mathrm E[\theta^2]$ on independent Gaussian
# returns, with $N = 20$ and $M = 60$.

# %% tags=["solution"]
rng = np.random.default_rng(seed)
noise = np.exp(rng.normal(0, 0.01, (18_000, 20)).cumsum(axis=0))
slopes = frontier_slope(srrlib.estimate(noise, window=60))
squares = slopes[::60] ** 2  # windows with no overlap
print(f"simulated {squares.mean():.3f} ± {squares.sem():.3f}")
print(f"formula   {chance_slope(20, 60) ** 2:.3f}")
