# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How precise is the rate?
#
# The paper ranks groups by their rates, and gives no error bars. If history had dealt another
# sample from the same market, how different could the rate have been?

# %% [markdown] tags=["aims"]
# **Aims.** Build a confidence set for a ratio, test whether it keeps its promise, and decide when
# to use the raw rate, the smoothed rate or neither.
#
# **Prerequisites.** Chapters [3](03_instability.md), [6](06_groups.md) and [8](08_proxy.md);
# confidence intervals and the bootstrap.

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
seed = 0

# %% tags=["set-up"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from srrlib import figures
from srrlib.chapter import affordable, name, read, read_groups, say, set_up, show, table
from srrlib.core import fieller
from srrlib.studies import precision, tracking
from srrlib.summary import coverage_caveat
from srrlib.wording import count, day, formatted, number, percent

set_up()
warnings.simplefilter(
    "ignore", srrlib.DataWarning
)  # the text gives the warning, where it applies
data = read(prices, window, start, end, reading)
N = data.shape[1]
result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, start, end)
if (
    N > 100
):  # each date's confidence set needs a fresh decomposition, so take the latest
    latest = result.dates[-120:][0]
    result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, latest, end)
frame, to_percent = figures.yearly(result), 100 * result.periods_per_year

# %% [markdown]
# ## A confidence set for a ratio
#
# The usual "estimate ± two standard errors" fails for $b_N/a_N$, because the denominator may be
# near zero. Fieller's method avoids the division ([von Luxburg and Franz](bibliography.md)). For a
# candidate rate $r$, let $c_k = b_k - r a_k$. If $r$ is the true rate, $c_N$ is zero but for
# sampling error. The confidence set is every $r$ for which $c_N$ *cannot* be told from zero.
#
# Two things make $c_N$ uncertain. The mean returns are estimated, and so is the eigenvector
# ([Anderson, 1963](bibliography.md)). Day $t$ moves the mean of the last component by $p_{tN}/M$.
# It also tilts $w_N$ towards each $w_k$, by $p_{tN}\,p_{tk}/(\lambda_N - \lambda_k)/M$, and a tilt
# brings in that component's $c_k$. So, to first order, the day adds $\psi_t/M$ to $c_N$, where
#
# $$
# \psi_t = p_{tN}\Bigl(1 + \sum_{k<N} \frac{p_{tk}\,c_k}{\lambda_N - \lambda_k}\Bigr).
# $$
#
# The sample variance of $\psi_t$ assumes no particular distribution, so it allows for fat tails.
# With $z = 1.96$ for 95%, the set is
#
# $$
# \boxed{\bigl\{r : c_N^2 \le z^2 \operatorname{Var}(\psi)/M\bigr\}}
# $$
#
# Each $c_k$ is linear in $r$, so both sides are quadratic, which allows three shapes. If $a_N$ is
# clearly not zero, the set is an **interval**. Otherwise it is unbounded: two **rays**, which
# exclude only a stretch in the middle, or the whole **line**, which excludes nothing.

# %%
sets = result.conf_int(level=0.95)

# %% tags=["hide-input"]
bounded = sets[sets["nu_set"] == "interval"]
typical = to_percent * bounded[["nu_lower", "nu_upper"]].median().fillna(0)
limits = figures.view(frame["nu"], frame["nu_hat"], 1.5 * typical)
fig, ax = plt.subplots(figsize=(7.5, 3.9))
figures.draw(ax, frame, ["nu", "nu_hat"], clipped=False)
figures.confidence(ax, sets, to_percent, limits)
figures.clip(ax, frame["nu"], limits)
figures.legend(fig, columns=3)
show(
    fig,
    """The 95% confidence sets of the raw rate. A shaded rate cannot be rejected. Shading that
    reaches the edge continues beyond it.""",
    "The rate over time, on shaded bands coloured by the kind of confidence set.",
)

# %% tags=["prose"]
kinds = sets["nu_set"].value_counts(normalize=True)
holds_zero = fieller.contains(*(sets[column].to_numpy() for column in sets), 0).mean()
width = to_percent * (bounded["nu_upper"] - bounded["nu_lower"]).median()
say(
    f"""From {day(result.dates[0])} on, the set is an interval on
    {percent(kinds.get("interval", 0))} of the dates, two rays on {percent(kinds.get("rays", 0))},
    and the whole line on {percent(kinds.get("line", 0))}.
    It contains zero on {percent(holds_zero, 3)}.""",
    f"Where it is an interval, its median width is {number(width, 2)} percentage points a year."
    if len(bounded)
    else "",
    coverage_caveat(N, window),
)

# %% [markdown]
# The result's summary reports the latest set. It also gives the variance of the dropped component,
# which the model takes to be zero.

# %%
print(*result.summary().splitlines()[9:], sep="\n")

# %% [markdown]
# ## Does 95% mean 95%?
#
# The **coverage** is the share of samples whose set holds the true rate. We measure it in two ways.
# One draws windows from a simulated market. The other draws a real window's days again, with
# replacement, and takes that window's own rate as the truth.

# %%
trials = 500
coverage = {
    shocks: precision.simulated_coverage(28, 2500, shocks, trials, seed=seed)
    for shocks in ("gaussian", "student", "garch")
}
resamples = affordable(trials, N)
for date in result.dates[[0, len(result.dates) // 2, -1]]:
    sample = result.window_returns(date).to_numpy()
    coverage[date] = precision.resampled_coverage(sample, resamples, seed)

# %% tags=["prose"]
described = {
    "gaussian": "Gaussian",
    "student": "fat-tailed",
    "garch": "clustered volatility",
}
rows = {
    f"Simulated, {described[key]}"
    if key in described
    else f"Resampled, to {day(key)}": {
        "Samples": trials if key in described else resamples,
        "Coverage": f"{share:.1%}",
    }
    for key, share in coverage.items()
}
table(
    pd.DataFrame(rows).T,
    f"""Coverage at a nominal 95%. The simulated market has 28 assets and a window of 2,500. With
    {trials} samples, chance alone gives a standard error of
    {100 * (0.95 * 0.05 / trials) ** 0.5:.1f} point.""",
)
outside = sum(not 0.92 <= share <= 0.98 for share in coverage.values())
say(
    f"Of these {len(coverage)} figures, {outside} fall{'s' * (outside == 1)} outside 92% to 98%."
    if outside
    else "Every figure lies between 92% and 98%."
)

# %% [markdown]
# The first-order argument needs the tilts to be small. They are not when $\lambda_N$ is nearly tied
# with $\lambda_{N-1}$. The set can then be too wide in one sample and too narrow in the next, and
# coverage can fall short even in a long window. Nor are the tilts small when there are many assets
# for the window's length.

# %% tags=["hide-input"]
sizes, short_window = [4, 10, 20, 40, 80, 140], 200
fig, ax = plt.subplots(figsize=(7.5, 3))
ax.axhspan(92, 98, color="#E8E8E8", label="92% to 98%")
for shocks, label in described.items():
    shares = [
        precision.simulated_coverage(n, short_window, shocks, 300, seed=seed)
        for n in sizes
    ]
    ax.plot(np.divide(sizes, short_window), 100 * np.array(shares), "o-", label=label)
limit = fieller.MOST_ASSETS_PER_RETURN
ax.axvline(limit, linestyle=":", color=figures.RED)
ax.set(xlabel="assets for each return, $N/M$", ylabel="coverage (%)")
figures.legend(fig)
show(
    fig,
    f"""Coverage as assets are added, in 300 simulated windows of {short_window} returns for each
    point. To leave a margin, srrlib warns beyond the dotted line, at $N/M = {limit}$.""",
    "Three lines of coverage that start near 95% and fall as the ratio of assets to returns grows.",
)

# %% [markdown]
# A **block bootstrap** gives a second opinion on the variance. It resamples runs of consecutive
# days, which keeps their dependence, and decomposes each resample afresh, with no first-order step.

# %%
sample = result.window_returns().to_numpy()
block = max(1, min(20, window // 20))
moments = {
    "Formula": fieller.moments(sample),
    "Block bootstrap": precision.bootstrap_moments(sample, block, resamples, seed),
}

# %% tags=["prose"]
rows = {}
for method, values in moments.items():
    (lower,), (upper,), (kind,) = fieller.confidence_sets(values, 0.95)
    bounds = f"{number(to_percent * lower)} to {number(to_percent * upper)}"
    rows[method] = {
        "Error of $a_N$": values[2] ** 0.5,
        "Error of $b_N$": values[4] ** 0.5,
        "95% set, % a year": {"interval": bounds, "rays": f"outside {bounds}"}.get(
            kind, "any rate"
        ),
    }
table(
    pd.DataFrame(rows).T, f"Standard errors in the last window, with blocks of {block}."
)
variances = result.eigenvalues().iloc[-1]
apart = np.sqrt(moments["Formula"][[2, 4]] / moments["Block bootstrap"][[2, 4]])
tie = variances.iloc[-1] / variances.iloc[-2]
say(
    rf"""The two methods' errors are within a factor of {np.maximum(apart, 1 / apart).max():.1f} of
    each other. In this window $\lambda_N/\lambda_{{N-1}}$ is {number(tie, 2)}.""",
    """That is a near tie, in which the formula's tilts grow without bound, while a real
    eigenvector can only turn so far."""
    if tie > 0.9
    else "",
)

# %% [markdown]
# ## Leave one asset out
#
# A rate that belongs to a *class* of assets should not hang on one member.

# %% tags=["hide-input"]
if N > 2:
    heaviest = result.portfolio().abs().nlargest(20).index
    without = to_percent * precision.leave_one_out(result.window_returns(), heaviest)
    fig, ax = plt.subplots(figsize=(7.5, 3.4))
    ax.plot(without.to_numpy(), "o", color=figures.BLACK, label="without this asset")
    ax.axhline(frame["nu"].iloc[-1], color=figures.RAW, label="with all assets")
    ax.set_xticks(range(len(heaviest)), map(figures.literal, heaviest), rotation=90)
    ax.set_ylabel("raw " + figures.RATE_AXIS)
    figures.legend(fig)
    mover = (without - frame["nu"].iloc[-1]).abs().idxmax()
    show(
        fig,
        f"""The last raw rate without each asset in turn, heaviest first. Leaving out {name(mover)}
        takes it from {number(frame["nu"].iloc[-1], 2)}% to {number(without[mover], 2)}% a year.""",
        "One dot for each asset left out, around a line at the rate of the whole group.",
    )
else:
    say("There are only two assets here, and leaving one out leaves no rate at all.")

# %% [markdown]
# ## Does the ranking survive?
#
# Take the last window of each real group of chapter 6. Resample blocks of dates, the same ones for
# every group, and rank the groups by their raw rates each time.

# %% tags=["hide-input"]
samples = read_groups(groups, window, start, end, reading).last_windows()
widest = max(sample.shape[1] for sample in samples.values())
shared = len(pd.concat(samples, axis=1, join="inner"))
if len(samples) > 1 and shared > widest:
    draws = affordable(trials, widest)
    ranks = precision.ranking_shares(
        samples, max(1, min(20, shared // 20)), draws, seed
    )
    table(
        ranks.map("{:.0%}".format)
        .rename(index=name)
        .add_prefix("Rank ")
        .rename_axis("Group"),
        f"How often each group takes each rank, in {draws} resamples of {count(shared, 'date')}.",
    )
    say(
        f"{name(ranks[1].idxmax())} comes first most often, in {percent(ranks[1].max())} of them.",
        "That is enough to call it the highest in this window."
        if ranks[1].max() >= 0.95
        else "That is short of 95%, so **these data do not establish a winner**.",
    )
else:
    say(
        "A ranking needs at least two groups, with more shared dates than either has assets."
    )

# %% [markdown]
# ## A stable companion
#
# The minimum-variance portfolio's mean, $m$, has no poles, and equals $\nu$ where the model holds
# (chapter 8). It is also the intercept when one asset's return is regressed on its differences from
# the others. We use that intercept's standard error, which allows for the weights being estimated.

# %%
companion = result.minimum_variance()

# %% tags=["hide-input"]
mean, error = to_percent * companion["mean"], to_percent * companion["std_error"]
fig, ax = plt.subplots()
figures.draw(ax, frame, ["nu_hat"], clipped=False)
ax.plot(mean, color=figures.GREEN, label="minimum-variance mean $m$")
band = {
    "color": figures.GREEN,
    "alpha": 0.25,
    "linewidth": 0,
    "label": "its 95% interval",
}
ax.fill_between(mean.index, mean - 1.96 * error, mean + 1.96 * error, **band)
figures.legend(fig)
show(
    fig,
    f"""The companion series beside the smoothed rate. Its median is {number(mean.median(), 2)}% a
    year, with a median standard error of {number(error.median(), 2)} points.""",
    "The smoothed rate and the minimum-variance mean, with a band around the latter.",
)

# %% [markdown]
# Stable does not mean right. To see which is nearer the truth, simulate markets of six assets whose
# rate steps up from 2% to 6% a year, and estimate it with a window of 500 days and
# `drift="arithmetic"`. Then add **noise**: one more shock to each asset, independent of the others,
# so that no portfolio is riskless.
#
# Each market is run twice on the same shocks, with and without the step. The run without it gives
# the bias and the error. The difference between the two gives the lag, which the noise would
# otherwise hide.

# %%
noises = [0, 0.001, 0.003, 0.01]  # daily volatility
limits = (epsilon, delta_nu, delta_sigma)
seeds = range(seed, seed + 24)
scores = pd.concat({noise: tracking.score(noise, seeds, limits) for noise in noises})

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(7.5, 3.2))
for ax, noise in zip(axes, [*noises[:2], noises[-1]], strict=True):
    path = 25200 * tracking.track(noise, seed, tracking.AFTER, limits)
    figures.draw(ax, path, ["nu", "nu_hat"], clipped=False)
    figures.clip(ax, path["nu"], figures.view(path["nu"], path.drop(columns="nu")))
    ax.plot(path["minimum_variance"], color=figures.GREEN, linewidth=1, label="$m$")
    ax.plot(path["truth"], "--", color=figures.BLACK, label="true rate")
    ax.set(title=f"noise {noise:.1%} a day", xlabel="day", ylabel="")
axes[0].set_ylabel(figures.RATE_AXIS)
figures.legend(fig)
show(
    fig,
    "One simulated market, with more noise from left to right. Each panel has its own scale.",
    "Three panels in which three estimates follow a step in the true rate, less and less closely.",
)

# %% tags=["prose"]
symbols = {
    "nu": r"raw $\nu$",
    "nu_hat": r"smoothed $\hat\nu$",
    "minimum_variance": "$m$",
}
rows = {
    f"Noise {noise:.1%}, {symbols[estimator]}": {
        "Bias": f"{formatted(25200 * row.bias, 'z.1f')} ± {25200 * row.bias_error:.1f}",
        "Typical error": f"{25200 * row.error:.1f}",
        "Lag, days": f"{row.lag:.0f}"
        if row.lag >= 0
        else f"over {2 * tracking.WINDOW}",
    }
    for (noise, estimator), row in scores.iterrows()
}
table(
    pd.DataFrame(rows).T,
    f"""Three estimators on {len(seeds)} simulated markets, in points a year. The bias is the
    median of each market's median miss, ± its standard error. The typical error is the median
    size of a miss. The lag is the time taken to show half of the step.""",
)
noisiest = 25200 * scores.loc[noises[-1]]
say(
    rf"""At the highest noise, the typical error is {number(noisiest["error"]["nu"], 2)} points for
    $\nu$, {number(noisiest["error"]["nu_hat"], 2)} for $\hat\nu$, and
    {number(noisiest["error"]["minimum_variance"], 2)} for $m$. But the portfolio behind $m$ bears
    market risk and is paid for it, so its bias is
    {number(noisiest["bias"]["minimum_variance"], 2)} points. Even without noise, a moving window
    lags by half of its length."""
)

# %% [markdown]
# ## Takeaways: which to use when
#
# - **If the confidence set is a narrow interval**, the market has a nearly safe portfolio. Use the
#   raw $\nu$, and report the interval.
# - **If the set is wide or unbounded**, do not quote $\nu$ as an interest rate, or rank groups
#   by it.
# - **If you still need one steady number**, use $m$ with its standard error. Call it the return of
#   a low-risk portfolio, for it includes a risk premium.
# - **To compare with the paper**, use $\hat\nu$, and state the limits and the start date. Smoothing
#   hides the uncertainty, and can add lag.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Ignore the error in the eigenvector, so that $\psi_t = p_{tN}$. Show that
# the set is $\nu \pm z\,s_q/\sqrt M$, where $s_q$ is the volatility of the portfolio behind the
# rate. If $s_q$ is 300% a year, how many years of data give ± 1 point?

# %% [markdown] tags=["solution"]
# **Solution.** The condition becomes $|b_N - r a_N| \le z\sqrt{\lambda_N/M}$. Divide by $|a_N|$,
# and note that $s_q = \sqrt{\lambda_N}/|a_N|$. Over $Y$ years the half-width is
# $1.96 \times 300/\sqrt Y$ points, so $Y = 588^2$, or about 350,000 years. Sampling more often does
# not help, since only the span of time enters.

# %% [markdown]
# **Exercise 2 (computer).** The shipped currencies include one that is pegged to the euro. Find the
# latest confidence set for their rate, with a window of 1,000 days.

# %% tags=["solution"]
fx = srrlib.load_dataset("fx")
lower, upper, kind = (
    srrlib.estimate(fx, window=1000, start=fx.index[-1]).conf_int().iloc[0]
)
print(f"{kind}: {252 * lower:.2%} to {252 * upper:.2%} a year")

# %% [markdown] tags=["solution"]
# The portfolio is almost all Danish krone, which barely moves against the euro. With $s_q$ so
# small, four years are enough.
