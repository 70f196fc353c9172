# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The Shadow Riskless Rate
#
# What is the riskless interest rate in a market that has no riskless asset?
#
# If $N$ risky assets share only $N-1$ sources of risk, some portfolio of them has no risk at all.
# Its return is the **shadow riskless rate**, $\nu$. [Lauria and others (2024)](bibliography.md)
# showed how to estimate it from daily prices. This book derives their method, runs all of it on
# real prices, and measures how far the answer can be trusted.

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
epsilon = 0.005
delta_nu = 1e-5
delta_sigma = 1e-3
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}
benchmark = None  # a file with a quoted rate, in percent a year

# %% tags=["set-up"]
import srrlib
from srrlib.benchmark import beside
from srrlib.chapter import name, read, say, set_up, show
from srrlib.chapter.inputs import label
from srrlib.figures import yearly
from srrlib.prices import read_series
from srrlib.wording import count, day, number

set_up()
data = read(prices, window, start, end, reading)
quoted = read_series(benchmark) if benchmark else None
result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, start, end)
show(
    result.plot(quoted),
    f"""The shadow riskless rate of the {len(result.assets)} assets in {name(label(prices))}, as
    estimated, then regularized, then smoothed. Below it are the price that this market puts on
    risk, and the cost of the portfolio behind the rate. The raw rate divides by that cost.""",
    "Three panels over time: the rate, the volatility of the deflator, and the net position.",
)

# %% tags=["prose"]
smoothed = yearly(result)["nu_hat"]
low, middle, high = (number(q, 2) for q in smoothed.quantile([0.25, 0.5, 0.75]))
poles, comparison = len(result.poles), ""
if quoted is not None:
    both = beside(result, quoted).median()
    comparison = f"""On the dates that they share, the benchmark's median is
    {number(both["benchmark"], 2)}% a year, and the smoothed rate's {number(both["nu_hat"], 2)}%."""
say(
    f"""From {day(result.dates[0])} to {day(result.dates[-1])} the smoothed rate has a median of
    {middle}% a year, and spends half of its time between {low}% and {high}%.""",
    f"""The portfolio's cost crosses zero {count(poles, "time")}. At such a *pole* the raw rate
    passes through infinity."""
    if poles
    else "The portfolio's cost never crosses zero here, so the raw rate has no *pole*.",
    comparison,
)

# %% [markdown]
# ## What the rate can be trusted for
#
# Where a market's calmest portfolio is a nearly safe asset, such as a pegged currency, the method
# finds it and measures its return closely. Among ordinary stocks it gives the past mean return of a
# leveraged long-short portfolio, too uncertain to use as an interest rate, to rank groups of assets
# by, or to forecast.
#
# ## Where to go
#
# | If you want | Read |
# |:--|:--|
# | The idea | Chapters [1](01_derivation.md) and [2](02_calibration.md) |
# | Why it spikes, and a remedy | Chapters [3](03_instability.md) and [4](04_regularization.md) |
# | How far to trust it | Chapters [9](09_precision.md) and [11](11_forecasts.md) |
# | The paper's own results, tried again | [Replication](replication.md) |
# | This book on your prices | [Use your own prices](own-prices.md) |
# | To teach from it | [For instructors](instructors.md) |
#
# Each chapter is a notebook. Its numbers, dates and verdicts on the data come from
# [this build](record.md), and change when you run it with other prices.
