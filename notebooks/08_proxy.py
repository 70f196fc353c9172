# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The minimum-variance proxy
#
# The paper ends with another idea. Instead of assuming that some portfolio is riskless, build the
# calmest one from the principal components, and take its return as the rate. Can it be much less
# risky than the ordinary minimum-variance portfolio?

# %% [markdown] tags=["aims"]
# **Aims.** Solve the paper's algorithm in closed form, find where its low risk comes from, and
# answer its closing question.
#
# **Prerequisites.** The vectors $\lambda$, $a$ and $b$ of [chapter 2](02_calibration.md); Lagrange
# multipliers.

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from srrlib import figures
from srrlib.chapter import affordable, read, say, set_up, show, table
from srrlib.core.minimum_variance import composites, long_only, stopping_point
from srrlib.core.windows import decompose_one
from srrlib.wording import day, number, percent

set_up()
data = read(prices, window, start, end, reading)
result = srrlib.estimate(data, window, start=start, end=end)
year, N = result.periods_per_year, len(result.assets)

# %% [markdown]
# ## The algorithm as proposed
#
# Treat each eigenvector $w_k$ as a **composite asset**, with mean $b_k$ and variance $\lambda_k$.
# Its sign is arbitrary, so we choose $a_k \ge 0$. The paper's loop is this:
#
# 1. Start with the first $K$ composites, for some small $K$.
# 2. Add the next one. With $n$ composites in hand, find the weights $y_k \ge 0$ that sum to 1 and
#    give the least variance.
# 3. Stop if the volatility $\sigma_p$ or the mean $r_p$ rose by more than a tolerance. Otherwise
#    add another.
#
# The final $r_p$ is the proxy for the rate. Step 2 needs no optimizer. The composites are
# uncorrelated, so the variance is $\sum_k y_k^2\lambda_k$, and a Lagrange multiplier makes
# $y_k\lambda_k$ the same for all $k$:
#
# $$
# \boxed{y_k = \frac{\sigma_p^2}{\lambda_k}, \qquad
# \frac{1}{\sigma_p^2} = \sum_{k \le n} \frac{1}{\lambda_k}}
# $$
#
# Each new composite adds to the sum, so $\sigma_p$ always falls. The stop on volatility can never
# fire in the sample, and the loop needs the bound $n \le N$.
#
# ## The algorithm as funded
#
# There is a catch. An eigenvector has *length* 1, but it *costs* $a_k$. Weights that sum to 1
# therefore put $\sum_k y_k a_k$ of our money into the market, which may be more or less than all of
# it. To be fully invested, first scale each composite to cost 1, as $w_k/a_k$. Its variance becomes
# $\lambda_k/a_k^2$, so step 2 now gives weights proportional to $a_k^2/\lambda_k$. We call that the
# **funded** form.

# %%
sample = result.window_returns().to_numpy()
spectrum, _ = decompose_one(sample)  # λ, a and b

proposed = composites(spectrum, funded=False)
funded = composites(spectrum, funded=True)

K = min(max(2, N // 10), N - 1)
stop = stopping_point(proposed, K, tol_sigma=0, tol_r=0)

# %% tags=["hide-input"]
ordinary = sample @ long_only(sample)
fig, axes = plt.subplots(1, 3, figsize=(7.5, 3.3))
scales = {
    "volatility (% a year)": 100 * year**0.5,
    "mean (% a year)": 100 * year,
    "net position": 1,
}
levels = ordinary.std(ddof=1), ordinary.mean(), 1
for i, (ax, (label, scale)) in enumerate(zip(axes, scales.items(), strict=True)):
    ax.plot(range(1, N + 1), scale * proposed[i], ".-", label="as proposed")
    ax.plot(range(1, N + 1), scale * funded[i], ".-", label="funded")
    ax.axhline(
        scale * levels[i],
        linestyle="--",
        color=figures.BLACK,
        label="ordinary, long-only",
    )
    ax.set(xlabel="composites $n$", ylabel=label)
    ax.locator_params(axis="x", integer=True)
figures.legend(fig)
show(
    fig,
    f"""Adding composites, in the window that ends on {day(result.dates[-1])}. The dashed line is
    the minimum-variance portfolio of the assets themselves, with no short sales.""",
    "Volatility, mean and net position against the number of composites, proposed and funded.",
)

# %% tags=["prose"]
rows = {
    f"As proposed, where it stops ($n = {stop}$)": [
        part[stop - 1] for part in proposed
    ],
    "As proposed, $n = N$": [part[-1] for part in proposed],
    "Funded, $n = N$": [part[-1] for part in funded],
    "Ordinary, long-only": levels,
}
summary = pd.DataFrame(rows, ["Volatility", "Mean", "Net position"]).T * list(
    scales.values()
)
summary["Volatility per unit invested"] = (
    summary["Volatility"] / summary["Net position"]
)
table(
    summary,
    f"""The portfolios, with volatility and mean in % a year. The loop starts at $K = {K}$, and
    both tolerances are zero.""",
)

# %% [markdown]
# ## The answer
#
# The funded weights are positive by themselves, so $y_k \ge 0$ costs nothing. At $n = N$ the funded
# composites span every portfolio, so the funded form *is* the ordinary minimum-variance portfolio
# with short sales allowed. Nothing that costs 1 can be calmer in the sample.

# %% tags=["prose"]
ratio, invested = proposed.volatility[-1] / levels[0], proposed.net_position[-1]
if ratio < 0.8 and invested < 0.8:
    answer = f"""**It is then much less risky, but {percent(1 - invested)} of the money is not
    invested.** That part earns nothing and risks nothing, like the cash that this market was
    assumed not to have."""
elif ratio < 0.8:
    answer = f"""**It is then much less risky**, with a net position of {number(invested)}.
    The composites can sell short, and the ordinary portfolio cannot."""
else:
    answer = f"""**Even then it is not much less risky.** Its net position is {number(invested)},
    so idle money {"does little to flatter it" if invested > 0.8 else "even flatters it"}."""
say(
    f"""Where the loop stops, the proposed portfolio has
    {percent(proposed.volatility[stop - 1] / levels[0])} of the ordinary long-only portfolio's
    volatility.""",
    f"Forced on to all {N} composites, it has {percent(ratio)}." if stop < N else "",
    answer,
    f"""The funded form has {percent(funded.volatility[-1] / levels[0], 3)} of the ordinary
    volatility, and any gain there comes from short sales.""",
)

# %% [markdown]
# ## The proxy over time
#
# Repeat this on windows across the period, with all $N$ composites.

# %% tags=["hide-input"]
picks = np.unique(np.linspace(0, len(result.dates) - 1, affordable(120, N)).astype(int))
means = {}
for date in result.dates[picks]:
    returns = result.window_returns(date).to_numpy()
    spectrum_then = decompose_one(returns)[0]
    means[date] = {
        "as proposed": composites(spectrum_then, funded=False).mean[-1],
        "funded": composites(spectrum_then, funded=True).mean[-1],
        "ordinary, long-only": returns.mean(axis=0) @ long_only(returns),
    }
means = pd.DataFrame(means).T * 100 * year

fig, ax = plt.subplots()
for label, style in zip(means, ("-", "-", "--"), strict=True):
    ax.plot(means[label], style, label=label)
ax.set_ylabel("mean (% a year)")
figures.legend(fig)
low, high = figures.yearly(result)["nu"].quantile([0.25, 0.75])
show(
    fig,
    rf"""The three portfolios' means on {len(means)} dates. The funded one has quartiles of
    {number(means["funded"].quantile(0.25), 2)}% and {number(means["funded"].quantile(0.75), 2)}%.
    Those of the raw $\nu$ are {number(low, 2)}% and {number(high, 2)}%.""",
    "Three lines over time: the mean return of the proposed, funded and long-only portfolios.",
)

# %% [markdown]
# ## Takeaways
#
# - The proposed weights are proportional to $1/\lambda_k$. Only the test on the mean can stop the
#   loop early.
# - Compare portfolios at the same cost. Volatility can always be cut by investing less.
# - Funded, the proxy is the minimum-variance portfolio. Its mean has no poles, and
#   [chapter 9](09_precision.md) tries it as a companion to $\nu$.
#
# ## Exercises
#
# **Exercise 1 (pencil).** The funded mean at $n = N$ is
# $m = \sum_k (a_k b_k/\lambda_k) \big/ \sum_k (a_k^2/\lambda_k)$. Show that $m \to \nu$ as
# $\lambda_N \to 0$, if $a_N \ne 0$.

# %% [markdown] tags=["solution"]
# **Solution.** Multiply above and below by $\lambda_N$. Every term with $k < N$ tends to zero,
# which leaves $a_N b_N/a_N^2 = \nu$. Where the model holds, the two rates are the same.

# %% [markdown]
# **Exercise 2 (computer).** We chose $a_k \ge 0$, but an eigenvalue routine may return either sign.
# Over all choices of signs, what range can the proposed mean at $n = N$ take?

# %% tags=["solution"]
variances, a, b = spectrum
precisions = 1 / np.maximum(variances, 1e-30)
y = precisions / precisions.sum()
print(f"with our signs {100 * year * y @ b:.3g}% a year")
print(f"range          ±{100 * year * y @ np.abs(b):.3g}% a year")

# %% [markdown] tags=["solution"]
# Flipping $w_k$ flips $b_k$ and leaves $y_k$ alone, so the extremes are $\pm\sum_k y_k|b_k|$. The
# funded form has no such freedom, because $w_k/a_k$ is the same for both signs.
