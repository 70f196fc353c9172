# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Can the rate be forecast?
#
# To choose between assets by their rates, we need tomorrow's rate and not yesterday's. The paper
# suggests an ARMA-GARCH model and a backtest. Does it work, and would success mean anything?

# %% [markdown] tags=["aims"]
# **Aims.** Forecast without looking ahead, backtest a value-at-risk bound, and use a market with a
# constant rate to tell real skill from artefact.
#
# **Prerequisites.** The smoothing of [chapter 4](04_regularization.md); autoregressions and
# p-values.

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
epsilon = 0.005
delta_nu = 1e-5
delta_sigma = 1e-3
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}
seed = 0

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from srrlib import figures
from srrlib.chapter import read, say, set_up, show, table
from srrlib.studies.forecast import (
    Forecasts,
    breaches,
    constant_twin,
    evaluate,
    forecast,
    stationarity,
)
from srrlib.wording import count, day, formatted, listing

set_up()
data = read(prices, window, start, end, reading)
result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, start, end)
frame = figures.yearly(result).iloc[-3000:]
series = {"nu_bar": r"regularized $\bar\nu$", "nu_hat": r"smoothed $\hat\nu$"}

# %% [markdown]
# ## Make it stationary
#
# We forecast the regularized rate $\bar\nu$ and the smoothed rate $\hat\nu$. The raw rate is left
# out, because a series with poles has no variance to model.
#
# Our model needs a **stationary** series, one whose behaviour does not drift over time. Two tests
# look at this from opposite sides. In the augmented Dickey–Fuller test (ADF), a small p-value is
# evidence *for* stationarity. In that of Kwiatkowski, Phillips, Schmidt and Shin (KPSS), it is
# evidence *against*.

# %%
tests = {}
for column, label in series.items():
    tests[f"Level of {label}"] = stationarity(frame[column])
    tests[f"Change in {label}"] = stationarity(frame[column].diff().dropna())

# %% tags=["prose"]
tests = pd.DataFrame(tests, ["ADF", "KPSS"]).T
passed = (tests["ADF"] < 0.05) & (tests["KPSS"] > 0.05)
table(
    tests.map(formatted, spec=".3f").assign(
        Stationary=passed.map({True: "yes", False: "in doubt"})
    ),
    f"""p-values from {day(frame.index[0])} to {day(frame.index[-1])}. KPSS is tabulated only from
    0.01 to 0.1. "Yes" means that both tests agree, at 5%.""",
)

# %% [markdown]
# We model the changes, $y_t$. If they too are in doubt, the backtest will show the damage.
#
# ## The model
#
# The ARMA (autoregressive moving average) part forecasts the next change from the last change and
# the last surprise, $e_t$. The GARCH (generalized autoregressive conditional heteroskedasticity)
# part forecasts the variance $h_t$ of that surprise:
#
# $$
# \begin{aligned}
# y_t &= \phi\,y_{t-1} + \vartheta\,e_{t-1} + e_t, \\
# h_t &= \omega + \alpha\,e_{t-1}^2 + \beta\,h_{t-1} .
# \end{aligned}
# $$
#
# Summing the forecast changes gives a forecast of the level at any **horizon**. We also want a 5%
# **value-at-risk** bound, which the rate should fall below only one time in twenty. It is the
# forecast, plus its standard deviation times the 5% quantile of past standardized errors.
#
# The model is fitted on a stretch of the past, used until the next fit, and never sees the dates
# that it forecasts.

# %%
training = min(1000, len(frame) // 2)
horizons = [h for h in (1, 5, 20) if h == 1 or h <= training / 10]


def run(rates: pd.Series) -> Forecasts:
    return forecast(rates, horizons, training, refit=max(training // 4, 5))


forecasts = {column: run(frame[column]) for column in series}
scores = {column: evaluate(made) for column, made in forecasts.items()}


# %% tags=["prose"]
def failures(label: str, made: Forecasts) -> str:
    reasons = listing([f"{day(date)} ({why})" for date, why in made.failures.items()])
    if not reasons:
        return f"For the {label}, all {count(made.fits, 'fit')} converged."
    return f"""For the {label}, {len(made.failures)} of {count(made.fits, "fit")} failed: {reasons}.
    After a failure there are no forecasts until the next fit."""


say(
    f"Each fit uses {count(training, 'change')}."
    + (" **That is too few to trust what follows.**" if training < 250 else ""),
    *(failures(series[column], made) for column, made in forecasts.items()),
)

# %% tags=["hide-input"]
h = horizons[-1]
fig, axes = plt.subplots(2, sharex=True, figsize=(7.5, 4.8))
for ax, (column, made) in zip(axes, forecasts.items(), strict=True):
    recent = made.frames[h]
    moves = recent[["actual", "forecast", "lower"]].sub(recent["no_change"], axis=0)
    hits = moves["actual"][breaches(recent)]
    ax.plot(moves["actual"], color=figures.SERIES[column][0], linewidth=1)
    ax.plot(moves["forecast"], color=figures.BLACK, linewidth=0.8, label="forecast")
    ax.plot(moves["lower"], color=figures.GREEN, linewidth=0.8, label="5% bound")
    ax.plot(hits, "x", color=figures.RED, markersize=3, label="hit")
    figures.clip(ax, moves["actual"], figures.view(moves.to_numpy(), [0]))
    ax.set(title=series[column], ylabel="change (points a year)")
figures.legend(fig)
show(
    fig,
    f"""The change in each rate over the next {count(h, "date")}, in its own colour, with the
    forecast and the bound made beforehand. A **hit** is a fall below the bound.""",
    "Two panels of actual and forecast changes, with crosses where the bound was breached.",
)

# %% [markdown]
# ## The backtest
#
# The rival is the **no-change** forecast: the rate will stay where it is. The model's **skill** is
# the share of that rival's mean squared error that it removes. Zero means no better, and a negative
# skill means worse.
#
# Two tests judge the bound. Kupiec's asks whether hits come 5% of the time. Christoffersen's asks
# whether one hit makes the next more likely. Both assume separate trials, but forecasts made on
# neighbouring days for twenty days ahead share nineteen of them. So at horizon $H$ we test every
# $H$th forecast, do so for each of the $H$ offsets, and multiply the smallest p-value by $H$.

# %% tags=["prose"]
results = pd.concat(scores)
rows = {
    f"{series[column].capitalize()}, {h} ahead": {
        "Skill": formatted(row.skill, "z.2f"),
        "Hits": formatted(row.hits, ".1%"),
        "Kupiec": formatted(row.kupiec, ".3f"),
        "Christoffersen": formatted(row.christoffersen, ".3f"),
    }
    for (column, h), row in results.iterrows()
}
table(
    pd.DataFrame(rows).T,
    "Out-of-sample results. A p-value under 0.05 rejects the bound.",
)
tested = results[["kupiec", "christoffersen"]].min(axis=1).dropna()
say(
    f"At least one test rejects the bound in {(tested < 0.05).sum()} of {len(tested)} cases.",
    r"""The smoothed rate is a hard case for any bound. While its limit binds, the changes of
    $\hat\nu$ are all the same size, so hits come in long runs or not at all."""
    if (frame["nu_hat"] != frame["nu_bar"]).mean() > 0.25
    else "",
)

# %% [markdown]
# ## A market with nothing to forecast
#
# Before believing any skill, run the same test where the true rate never moves. A **twin** is a
# simulated market with the mean and covariance of our last window, and independent Gaussian
# returns. Every move of its estimate is sampling error. To isolate the overlap of the windows, we
# also score the no-change forecast against a cruder rival: the mean of the rate's past values.

# %%
twins, dates = [], data.index[-(window + len(frame)) :]
for k in range(5):
    twin_prices = constant_twin(result.window_returns(), dates, seed + k)
    twin = srrlib.estimate(twin_prices, window, epsilon, delta_nu, delta_sigma)
    twins.append({column: run(figures.yearly(twin)[column]) for column in series})

# %% tags=["hide-input"]
panels = [
    ("nu_bar", "persistence", "no change against\nthe past mean, " + r"$\bar\nu$"),
    ("nu_bar", "skill", "the model against\nno change, " + r"$\bar\nu$"),
    ("nu_hat", "skill", "the model against\nno change, " + r"$\hat\nu$"),
]
twin_scores = [
    {column: evaluate(made) for column, made in twin.items()} for twin in twins
]
fig, axes = plt.subplots(1, 3, sharey=True, figsize=(7.5, 3.5))
for ax, (column, measure, title) in zip(axes, panels, strict=True):
    for each in twin_scores:
        values = each[column][measure].clip(lower=-1)
        ax.plot(
            values, ".-", color=figures.RAW, linewidth=0.8, label="constant-rate twins"
        )
    values = scores[column][measure].clip(lower=-1)
    ax.plot(values, "o-", color=figures.BLACK, label="these prices")
    ax.set(title=title, xlabel="horizon (dates)", xticks=horizons)
axes[0].set_ylabel("skill")
figures.legend(fig)
made = [each for twin in twins for each in twin.values()]
show(
    fig,
    f"""Skill on the real prices and on {len(twins)} simulated twins; any below −1 is drawn at −1.
    Of the twins' {sum(each.fits for each in made)} fits,
    {sum(len(each.failures) for each in made)} failed and gave no forecasts.""",
    "Three panels of skill against horizon, with the real prices in black among grey twins.",
)


# %% tags=["prose"]
def beside_twins(column: str, measure: str, horizon: int = 1) -> str:
    ours = scores[column][measure][horizon]
    theirs = pd.Series(
        [each[column][measure][horizon] for each in twin_scores]
    ).dropna()
    if np.isnan(ours) or theirs.empty:
        return "cannot be compared here, for want of forecasts"
    place = (
        "above" if ours > theirs.max() else "below" if ours < theirs.min() else "within"
    )
    ours, low, high = (formatted(x, ".3f") for x in (ours, theirs.min(), theirs.max()))
    return f"is {ours}, {place} the twins' range of {low} to {high}"


say(
    f"""**Overlap.** Neighbouring windows share all but one of their returns, so today's estimate
    predicts tomorrow's even when the truth never moves. One date ahead, the skill of no change
    against the past mean {beside_twins("nu_bar", "persistence")}."""
)
say(
    rf"""**Smoothing.** While its limit binds, $\hat\nu$ takes the same step day after day, which
    an ARMA model learns at once. One date ahead, the model's skill on $\hat\nu$
    {beside_twins("nu_hat", "skill")}. On $\bar\nu$, before that smoothing, it
    {beside_twins("nu_bar", "skill")}.""",
    rf"""At {horizons[-1]} dates, its skill on $\bar\nu$
    {beside_twins("nu_bar", "skill", horizons[-1])}."""
    if len(horizons) > 1
    else "",
)
say(
    """Whatever skill the twins show is skill at predicting the estimator. Only an excess over them
    could be about the market, and even that may come from more time spent near a pole, or from fat
    tails, which the twins lack.""",
)

# %% [markdown]
# ## Takeaways
#
# - A moving-window estimate is persistent by construction, and a speed limit makes its *changes*
#   persistent too.
# - So a good forecast of $\hat\nu$ is not a forecast of any return that an investor will earn.
# - Run every backtest on a market where the answer is known to be "no".
#
# ## Exercises
#
# **Exercise 1 (pencil).** Let $x_t$ be the mean of the last $M$ of some independent returns. What
# is the correlation of $x_t$ with $x_{t+H}$? Evaluate it for $M = 2500$ and $H = 20$.

# %% [markdown] tags=["solution"]
# **Solution.** The two means share $M - H$ returns, so the correlation is $1 - H/M$, or 0.992.
# Nothing about the future returns has been predicted.

# %% [markdown]
# **Exercise 2 (computer).** Take a correct 5% bound on 20-day sums of independent Gaussian returns.
# How often does Christoffersen's test reject it, with and without the allowance for overlap?

# %% tags=["solution"]
from srrlib.studies.backtest import christoffersen, without_overlap

rng = np.random.default_rng(seed)
naive, allowed = [], []
for _ in range(200):
    sums = np.convolve(rng.standard_normal(2000), np.ones(20), "valid")
    hits = (sums < -1.645 * np.sqrt(20)).astype(float)
    naive.append(christoffersen(hits) < 0.05)
    allowed.append(without_overlap(christoffersen, hits, 20) < 0.05)
print(
    f"rejected: {np.mean(naive):.0%} ignoring overlap, {np.mean(allowed):.0%} allowing for it"
)

# %% [markdown] tags=["solution"]
# Overlap alone makes hits cluster. The allowance errs on the safe side, and pays for that with less
# power at long horizons.
