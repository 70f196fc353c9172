# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Groups of assets
#
# The paper proposes the rate as a way to choose between classes of assets: prefer the class with
# the higher one. What does such a comparison look like, and what drives it?

# %% [markdown] tags=["aims"]
# **Aims.** Compare groups on equal terms, watch the method find a truly safe asset, select a group
# without bias, and see what a large group does to $\Phi$.
#
# **Prerequisites.** The series $\nu$, $\hat\nu$, $\kappa$ and $\bar\kappa$ of
# [chapter 4](04_regularization.md).

# %% tags=["parameters"]
groups = {}  # sources by name; if there are none, the shipped data sets
window = 2500  # M: returns in each window
epsilon = 0.005
delta_nu = 1e-5
delta_sigma = 1e-3
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}
large_group = 200  # assets in the simulated large group; the paper has 1252
seed = 0

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from srrlib import figures
from srrlib.chapter import name, names, read_groups, say, set_up, show, table
from srrlib.wording import day, number, percent

set_up()
compared = read_groups(groups, window, start, end, reading)

# %% [markdown]
# ## A fair comparison
#
# The smoothed rate depends on the window and on the start date, so every group must have the same
# ones. Each keeps its own trading calendar.

# %%
results = compared.estimate_with_large(
    large_group, seed, epsilon, delta_nu, delta_sigma
)
frames = {group: figures.yearly(result) for group, result in results.items()}

# %% tags=["prose"]
real = list(compared.readings)
simulated = [group for group in results if group not in real]
say(
    ""
    if groups
    else """No groups were given, so these are the three data sets that ship with srrlib: US
    stocks, currencies priced in euros, and equity and bond funds. The funds' history is short,
    which sets the window and the period.""",
    f"The period is {day(compared.start)} to {day(compared.end)}.",
    f"""The group {names(simulated)} stands in for the paper's 1,252 stocks. Its prices are
    simulated, so its level says nothing about any real market."""
    if simulated
    else "",
)
rows = {
    name(group): {
        "Assets": len(result.assets),
        "Window": result.parameters["window"],
        "Poles": len(result.poles),
        "Largest positions, last date": names(
            result.portfolio().abs().nlargest(2).index
        ),
    }
    for group, result in results.items()
}
table(pd.DataFrame(rows).T.rename_axis("Group"), "The groups.")

# %% tags=["hide-input"]
fig, axes = plt.subplots(
    len(frames), sharex=True, figsize=(7.5, 0.8 + 1.4 * len(frames))
)
for ax, (group, frame) in zip(fig.axes, frames.items(), strict=True):
    figures.draw(ax, frame, ["nu", "nu_hat"])
    ax.set(title=figures.literal(group), ylabel="% a year")
figures.legend(fig)
show(
    fig,
    "The raw and smoothed rate of each group. Each panel has its own scale.",
    "One panel for each group, with its raw and smoothed rate over time.",
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
for group in real:
    ax.plot(frames[group]["nu_hat"], label=figures.literal(group))
ax.set_ylabel("smoothed " + figures.RATE_AXIS)
figures.legend(fig, columns=3)
show(
    fig,
    "The smoothed rates of the real groups, on one scale.",
    "One line for each group's smoothed rate over time.",
)

# %% [markdown]
# ## Distributions
#
# In a box plot the box spans the middle half of the dates, and the line inside it is the median.
# These boxes show how a series varied over time. They are not confidence intervals.

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 2, sharey=True, figsize=(7.5, 2.4 + 0.6 * len(frames)))
panels = {
    "kappa": r"raw $\kappa$",
    "kappa_bar": r"regularized $\bar\kappa$",
    "nu": r"raw $\nu$ (% a year)",
    "nu_hat": r"smoothed $\hat\nu$ (% a year)",
}
for ax, (column, label) in zip(axes.flat, panels.items(), strict=True):
    figures.boxes(ax, {group: frame[column] for group, frame in frames.items()}, column)
    ax.set_xlabel(label)
axes[0, 1].set_xlim(axes[0, 0].get_xlim())
raw = pd.concat([frame["nu"] for frame in frames.values()])
quartiles = [frame["nu"].quantile([0.25, 0.75]) for frame in frames.values()]
low, high = figures.view(
    raw, *quartiles, *(frame["nu_hat"] for frame in frames.values())
)
for ax in axes[1]:
    ax.set_xlim(low, high)
show(
    fig,
    f"""Condition numbers and rates, before and after regularization. Of the raw rates,
    {percent(1 - raw.between(low, high).mean())} lie off the scale.""",
    "Four box plots with one box for each group.",
)

# %% tags=["prose"]
quartiles = (
    pd.DataFrame({g: f["nu_hat"] for g, f in frames.items()})
    .quantile([0.25, 0.5, 0.75])
    .T
)
shown = quartiles.set_axis(["P25", "Median", "P75"], axis=1)
shown["Raw median"] = [frame["nu"].median() for frame in frames.values()]
shown["Median, one step"] = [r.to_frame()["nu_hat"].median() for r in results.values()]
table(
    shown.rename(index=name).rename_axis("Group"),
    r"""Quartiles of $\hat\nu$, in % a year. The last column is its median as a return over one
    step of the prices, which is the paper's unit.""",
)
if len(real) > 1:
    order = quartiles.loc[real, 0.5].sort_values(ascending=False).index
    rates = pd.concat({g: frames[g]["nu_hat"] for g in real}, axis=1, join="inner")
    leader = frames[order[0]]
    leads = (rates.idxmax(axis=1) == order[0]).mean() if len(rates) else np.nan
    say(
        f"""Of the real groups, {name(order[0])} has the highest median and {name(order[-1])} the
        lowest. The first leads on {percent(leads)} of the shared dates. Its smoothed rate began at
        {number(leader["nu_hat"].iloc[0])}% a year.""",
        """A smoothed rate that starts high can only creep down, so this lead owes much to the
        start date."""
        if leader["nu_hat"].iloc[0]
        > leader["nu_hat"].median()
        > leader["nu"].quantile(0.7)
        else "",
    )

# %% [markdown]
# [Chapter 9](09_precision.md) asks whether such a ranking is more than chance.
#
# ## A safe asset, found
#
# The model holds when some portfolio is nearly riskless. The shipped currencies offer a test,
# because the Danish krone (`DKK`) is pegged to the euro. Nobody tells the method so.

# %%
currencies = srrlib.estimate(srrlib.load_dataset("fx"), window=1000)
weights = currencies.portfolio()

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.6), width_ratios=[1, 1.6])
left.barh(weights.index[::-1], weights[::-1], color=figures.GREEN)
left.tick_params(axis="y", labelsize=8)
left.set_xlabel("weight on the last date")
currency_rate = figures.yearly(currencies)["nu"]
right.plot(currency_rate, color=figures.RAW)
right.set_ylabel("raw " + figures.RATE_AXIS)
figures.few_dates(right)
show(
    fig,
    f"""The portfolio behind the currencies' rate has a weight of {weights.max():.2f} in
    {name(weights.idxmax())}. The raw rate never exceeds {number(currency_rate.abs().max(), 2)}% a
    year in size, with no regularization at all.""",
    "Bars of currency weights, with one near 1, and a rate that stays close to zero.",
)

# %% [markdown]
# These are spot prices, which leave out interest, so zero is the right answer: a krone in a drawer
# keeps its value in euros.
#
# ## Choosing a group
#
# To pick 28 assets from an index without favouring any, the paper sorts them by market
# capitalization. It trims both ends until 28 divides the count, cuts the rest into 28 equal bins,
# and takes the middle asset of each. Here is that rule on simulated capitalizations.

# %%
caps = pd.Series(np.random.default_rng(seed).lognormal(3, 1.2, 500)).add_prefix("firm ")
picked = srrlib.select_by_percentile(caps, size=28)

# %% tags=["hide-input"]
ranks = caps.rank()
fig, ax = plt.subplots(figsize=(7.5, 2.8))
ax.semilogy(ranks, caps, ".", color=figures.RAW, markersize=3, label="the universe")
ax.semilogy(ranks[picked], caps[picked], "o", color=figures.RED, label="picked")
ax.set(xlabel="rank, from the smallest", ylabel="simulated cap (billions)")
figures.legend(fig)
show(
    fig,
    f"The percentile rule picks {len(picked)} of {len(caps)} simulated firms, evenly by rank.",
    "A rising curve of capitalizations, with evenly spaced points marked along it.",
)

# %% [markdown]
# ## A large group
#
# With more assets there are more ways to cancel risk, and the smallest eigenvalues crowd together.
# Each return can then turn the last eigenvector further.

# %% tags=["hide-input"]
largest = max(results, key=lambda group: len(results[group].assets))
fig, ax = plt.subplots(figsize=(7.5, 3.8))
figures.spectrum(ax, results[largest].singular_values())
figures.legend(fig)
show(
    fig,
    rf"All {len(results[largest].assets):,} singular values of $\Phi$ for {name(largest)}.",
    "A dense band of singular values over time, with the largest above and the smallest below.",
)

# %% tags=["prose"]
others = [frames[group]["kappa_bar"].median() for group in results if group != largest]
kappa = frames[largest]["kappa_bar"].median()
say(
    rf"The median $\bar\kappa$ of this group is {number(kappa, 2)}.",
    f"The highest among the others is {number(max(others), 2)}." if others else "",
    "So size alone does not set the condition number: close pairs of assets raise it too."
    if others and max(others) > kappa
    else "",
)

# %% [markdown]
# To run the paper's size, set `large_group` to 1252. [Chapter 10](10_group_size.md) studies size by
# itself.
#
# ## Takeaways
#
# - Groups can be compared only on one window and one period.
# - A group's rate is the return of one portfolio in it, and often of a few of its assets. It is no
#   average of the class.
# - The method finds a nearly safe asset, with no regularization, provided that no long-short pair
#   is calmer still. Two near-copies of one asset are enough to hide it.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Which ranks does the percentile rule pick, for a group of 4 from a
# universe of 14?

# %% [markdown] tags=["solution"]
# **Solution.** Trim one asset from each end, which leaves ranks 2 to 13. The bins are 2–4, 5–7,
# 8–10 and 11–13. Their middles are ranks 3, 6, 9 and 12.

# %% [markdown]
# **Exercise 2 (computer).** Take the krone out of the currencies. What becomes of the portfolio,
# and of the range of the rate?

# %% tags=["solution"]
unpegged = srrlib.estimate(srrlib.load_dataset("fx").drop(columns="DKK"), window=1000)
for label, result in {"with DKK": currencies, "without": unpegged}.items():
    held = result.portfolio()
    top = ", ".join(
        f"{asset} {held[asset]:+.1f}" for asset in held.abs().nlargest(2).index
    )
    low, high = figures.yearly(result)["nu"].quantile([0.25, 0.75])
    print(f"{label:9} {top}; quartiles {low:.2f}% and {high:.2f}% a year")

# %% [markdown] tags=["solution"]
# The Hong Kong dollar is pegged to the US dollar, so one against the other has little variance. But
# that position costs almost nothing. A peg between two *risky* assets gives a near-pole, and not a
# safe asset.
