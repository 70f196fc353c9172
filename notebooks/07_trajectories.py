# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The deflator's path
#
# Each window gives a whole deflator: a drift $-\nu$ and a volatility $\sigma_\pi$. How do the two
# move together, and what does their path tell us?

# %% [markdown] tags=["aims"]
# **Aims.** Read $\sigma_\pi$ as a Sharpe ratio, follow the point $(\sigma_\pi, \nu)$ through time,
# and explain the shape of its path.
#
# **Prerequisites.** The closed form of [chapter 2](02_calibration.md), and the groups of
# [chapter 6](06_groups.md).

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
epsilon = 0.005
delta_nu = 1e-5
delta_sigma = 1e-3
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}
groups = {}  # sources by name; if there are none, the shipped data sets
large_group = 200  # assets in the simulated large group; the paper has 1252
seed = 0

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import srrlib
from srrlib import figures
from srrlib.chapter import name, read, read_groups, say, set_up, show
from srrlib.studies.episodes import turning_rows
from srrlib.wording import day, number, percent

set_up()
data = read(prices, window, start, end, reading)

# %% [markdown]
# ## What $\sigma_\pi$ measures
#
# The closed form gives $-\sigma_{\pi k} = (b_k - \nu a_k)/\sqrt{\lambda_k}$. The numerator is
# component $k$'s mean return, less interest on what it costs. The denominator is its volatility. So
# each loading is, but for its sign, a **Sharpe ratio**. The components are uncorrelated, so by the
# Cauchy–Schwarz inequality the best mixture of them has a Sharpe ratio of
# $\sqrt{\sum_k \sigma_{\pi k}^2}$. That is $\sigma_\pi$, and every portfolio is such a mixture:
#
# $$
# \boxed{\sigma_\pi = \max_q \frac{q^\top(\mu - \nu\mathbf 1)}{\sqrt{q^\top C q}}}
# $$
#
# That gives us a yardstick. An asset with an excess return of 6% a year and a volatility of 15% has
# a yearly Sharpe ratio of 0.4.

# %%
result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, start, end)
frame = figures.yearly(result)

# %% tags=["hide-input"]
fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7.5, 4.8))
figures.draw(top, frame, ["nu", "nu_hat"])
figures.draw(bottom, frame, ["sigma_pi", "sigma_pi_hat"])
figures.legend(fig, top)
show(
    fig,
    rf"""The rate and the deflator's volatility, raw and smoothed. The median yearly
    $\hat\sigma_\pi$ is {number(frame["sigma_pi_hat"].median(), 2)}.""",
    "Two panels over time: the rate above, and the volatility of the deflator below.",
)

# %% [markdown]
# ## The path
#
# Now plot one against the other. The marked dates are the two ends of the smoothed path and its
# sharpest corners, found by a rule: each is the point farthest from the straight lines that join
# those already found.

# %%
rows = turning_rows(frame[["sigma_pi_hat", "nu_hat"]].to_numpy(), most=5)
turning = frame.iloc[rows]

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(7.5, 4.4))
x_limits = figures.view(frame["sigma_pi"], frame["sigma_pi_hat"])
y_limits = figures.view(frame["nu"], frame["nu_hat"])
inside = frame["sigma_pi"].between(*x_limits) & frame["nu"].between(*y_limits)
axes[0].plot(frame["sigma_pi"], frame["nu"], ".", color=figures.RAW, markersize=2)
axes[1].plot(frame["sigma_pi_hat"], frame["nu_hat"], color=figures.HAT)
for ax, suffix, title in zip(axes, ("", "_hat"), ("raw", "smoothed"), strict=True):
    ax.set(xlim=x_limits, ylim=y_limits, xlabel=figures.VOLATILITY_AXIS, title=title)
    figures.letter(ax, turning[["sigma_pi" + suffix, "nu" + suffix]].to_numpy())
axes[0].set_ylabel(figures.RATE_AXIS)
key = ", ".join(
    f"{k} {day(date)}" for k, date in zip("ABCDEFG", turning.index, strict=False)
)
show(
    fig,
    f"""The path of the deflator, with its turning dates: {key}. Of the raw points,
    {percent(1 - inside.mean())} lie off the scale.""",
    "The rate against the deflator's volatility, raw and smoothed, with lettered dates.",
)

# %% [markdown]
# ## Why straight lines appear
#
# The paper notes stretches where $\nu$ and $\sigma_\pi$ move along a line, with either slope, and
# sudden breaks between them. For the raw series, the closed form explains this. Write
# $\sigma_\pi^2 = \sum_{k=1}^N (b_k - \nu a_k)^2/\lambda_k$, in which the last term is zero. This is
# a quadratic in $\nu$, and completing the square (exercise 1) gives
#
# $$
# \boxed{\sigma_\pi^2 = \theta^2 + \Bigl(\frac{\nu - m}{s}\Bigr)^2}
# $$
#
# Here $m$ and $s$ are the mean and the volatility of the **minimum-variance portfolio**, the least
# risky of those that cost 1. The constant $\theta$ is the best Sharpe ratio among portfolios that
# cost nothing. None of the three divides by $a_N$, so they have no poles.
#
# While they hold still, the point must slide along a hyperbola with its tip at $\nu = m$. Far from
# the tip, its two arms are straight lines of opposite slope. At a pole, the point leaves along one
# arm and returns along the other.
#
# The smoothed path has straight stretches for another reason. While the limits bind, $\hat\nu$ and
# each loading move at constant speeds. Smoothing the loadings one by one also takes
# $\hat\sigma_\pi$ off the hyperbola, and even below $\theta$.

# %%
least = result.minimum_variance()
gap = (result.to_frame()["nu"] - least["mean"]) / least["volatility"]
share = gap**2 / result.to_frame()["sigma_pi"] ** 2

# %% tags=["prose"]
say(
    rf"""On the median date, the second term makes up {percent(share.median())} of the raw
    $\sigma_\pi^2$.""",
    r"""So here $\sigma_\pi$ mostly repeats how far the rate has strayed from $m$. It is not a
    second piece of evidence about the market."""
    if share.median() > 0.5
    else r"""So here $\sigma_\pi$ is mostly $\theta$, which does not depend on the rate.
    [Chapter 10](10_group_size.md) shows how much of $\theta$ is chance.""",
)

# %% [markdown]
# ## Across groups
#
# These are the groups of chapter 6, on its common window and period.

# %% tags=["hide-input"]
compared = read_groups(groups, window, start, end, reading)
results = compared.estimate_with_large(
    large_group, seed, epsilon, delta_nu, delta_sigma
)
frames = {group: figures.yearly(each) for group, each in results.items()}

fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 4))
figures.boxes(
    left, {group: f["sigma_pi_hat"] for group, f in frames.items()}, "sigma_pi_hat"
)
for group, f in frames.items():
    right.plot(
        f["sigma_pi_hat"], f["nu_hat"], linewidth=1, label=figures.literal(group)
    )
for ax in (left, right):
    ax.set_xlabel("smoothed " + figures.VOLATILITY_AXIS)
right.set_ylabel("smoothed " + figures.RATE_AXIS)
figures.legend(fig, right, columns=4)
medians = {group: f["sigma_pi_hat"].median() for group, f in frames.items()}
highest = max(medians, key=medians.get)
show(
    fig,
    rf"""The distribution of $\hat\sigma_\pi$ in each group, and each group's smoothed path. The
    highest median is {number(medians[highest], 2)}, in {name(highest)}, which has
    {len(results[highest].assets):,} assets.""",
    "Box plots of the deflator's volatility by group, and each group's path in the plane.",
)

# %% [markdown]
# ## Takeaways
#
# - The raw $\sigma_\pi$ is the best Sharpe ratio in the window, measured against the rate $\nu$.
# - It is tied to $\nu$ by a hyperbola, so a spike in one is a spike in the other.
# - A straight stretch or a sharp corner in the path need not be an economic event. The algebra and
#   the smoothing produce both.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Minimize $\sum_k (b_k - \nu a_k)^2/\lambda_k$ over $\nu$, and so find $m$
# and $s$ in terms of $\lambda$, $a$ and $b$. What is $\theta$?

# %% [markdown] tags=["solution"]
# **Solution.** The coefficient of $\nu^2$ is $1/s^2 = \sum_k a_k^2/\lambda_k$. Setting the
# derivative to zero gives $m = s^2 \sum_k a_k b_k/\lambda_k$. In the assets' own terms these are
# $\mathbf 1^\top C^{-1}\mathbf 1$ and $s^2\,\mathbf 1^\top C^{-1}\mu$, the usual formulas for the
# minimum-variance portfolio. The least value is $\theta^2 = \sum_k b_k^2/\lambda_k - m^2/s^2$.

# %% [markdown]
# **Exercise 2 (computer).** On the last date, build the portfolio $C^{-1}(\mu - \nu\mathbf 1)$.
# Check that its Sharpe ratio is $\sigma_\pi$.

# %% tags=["solution"]
returns, last = result.window_returns(), result.to_frame().iloc[-1]
excess = returns.mean() - last["nu"]
best = np.linalg.lstsq(returns.cov(), excess)[0]
print(f"Sharpe ratio {best @ excess / (returns @ best).std():.6f}")
print(f"sigma_pi     {last['sigma_pi']:.6f}")
