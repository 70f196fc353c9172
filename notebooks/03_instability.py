# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Instability
#
# Move the window forward by one day, and all but one of its returns stay the same. The rate should
# hardly change. Why can it leap by hundreds of percentage points?

# %% [markdown] tags=["aims"]
# **Aims.** Recognize the five features that the paper finds in the raw series, read the singular
# values of $\Phi$, and trace a spike to the portfolio that causes it.
#
# **Prerequisites.** The closed form $\nu = b_N/a_N$ of [chapter 2](02_calibration.md).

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
from srrlib.chapter import names, read, say, set_up, show, slider, table
from srrlib.studies.episodes import around, spike_row
from srrlib.wording import count, day, number, percent

set_up()
data = read(prices, window, start, end, reading)

# %% [markdown]
# ## The raw series
#
# For each date $t$, calibrate on the window that ends on $t$, and solve. The result is the **raw**
# rate $\nu_t$.

# %%
result = srrlib.estimate(data, window, start=start, end=end)
frame = result.to_frame()
nu = frame["nu"] * 100 * result.periods_per_year  # in % a year

# %% tags=["hide-input"]
fig, ax = plt.subplots()
figures.draw(ax, figures.yearly(result), ["nu"])
figures.legend(fig)
show(
    fig,
    f"""The raw rate. Its median is {number(nu.median(), 2)}% a year, and its range is
    {number(nu.min())}% to {number(nu.max())}%.""",
    "The raw rate over time, with any values beyond the axis marked by triangles.",
)

# %% [markdown]
# The paper names five features of such series. It wants to keep Ic and Id, and to tame the others.
# Here is a measure of each.

# %% tags=["prose"]
row, dates = spike_row(result), result.dates
spread = nu.quantile(0.75) - nu.quantile(0.25)
outliers = int(((nu - nu.median()).abs() > 10 * spread).sum())
moves, fifth = np.log(frame["kappa"]).diff().abs(), len(nu) // 5
changes = nu.diff().where(moves <= moves.median())
memory = (
    changes.corr(nu.diff().shift(), method="spearman")
    if changes.nunique() > 2
    else np.nan
)
before, after = (
    nu.iloc[max(0, row - 250) : row].median(),
    nu.iloc[row + 1 : row + 251].median(),
)
features = {
    "**Ia.** Spikes": f"{count(outliers, 'date')} over ten interquartile ranges from the median.",
    "**Ib.** A start in the middle of an upheaval": f"""On the first ten dates the condition
    number, defined below, moves by {percent(moves.iloc[:11].median())} a step, against
    {percent(moves.median())} over all.""",
    "**Ic.** Random moves in normal times": f"""On the calmer half of the dates, a change has a
    rank correlation of {number(memory, 1)} with the one before.""",
    "**Id.** Long trends": f"""The median is {number(nu.iloc[:fifth].median(), 2)}% in the first
    fifth of the period, and {number(nu.iloc[-fifth:].median(), 2)}% in the last.""",
    "**Ie.** Shifts of the baseline": f"""The median is {number(before, 2)}% over up to 250 dates
    before {day(dates[row])}, and {number(after, 2)}% over those after it."""
    if 0 < row < len(nu) - 1
    else "The largest excursion is at an end of the period, so there is no before and after.",
}
table(
    pd.Series(features)
    .str.split()
    .str.join(" ")
    .rename_axis("Feature")
    .to_frame("Here"),
    "The paper's points Ia to Ie, measured on this series. Rates are yearly.",
)

# %% [markdown]
# ## A spike, up close
#
# The rate is $b_N/a_N$. The numerator is a mean return, and moves slowly. So look at the
# denominator: the net position of the least-variance eigenvector. We follow that vector
# continuously, by giving it each day the sign that agrees with the day before.

# %% tags=["hide-input"]
near, poles = around(row, 30), result.poles
fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7.5, 4.4))
top.plot(nu.iloc[near], ".-", color=figures.RAW, markerfacecolor=figures.BLACK)
bottom.plot(frame["net_position"].iloc[near], ".-", color=figures.BLACK)
top.set_ylabel(figures.RATE_AXIS)
bottom.set_ylabel("net position $a_N$")
if len(poles):
    bottom.axhline(0, color=figures.RAW, linewidth=0.8)
    for ax in (top, bottom):
        figures.mark_poles(ax, poles.intersection(dates[near]))
    figures.legend(fig)
show(
    fig,
    f"The raw rate and its denominator around {day(dates[row])}, "
    + ("a spike at a pole." if len(poles) else "the date farthest from the median."),
    "The rate on some sixty dates, above the net position on the same dates.",
)

# %% tags=["prose"]
least = frame["net_position"].abs()
say(
    rf"""The net position changes sign {count(len(poles), "time")} in all. Each crossing is a
    **pole**, like the one at $\sigma_2 = \sigma_1$ in chapter 1. The height of a spike says only
    how close to zero a date happened to fall: on {day(dates[row])}, $|a_N|$ is
    {number(least.iloc[row], 2)}, against a median of {number(least.median(), 2)}."""
    if len(poles)
    else rf"""These prices have **no pole**: $a_N$ keeps its sign. Its size has a median of
    {number(least.median(), 2)}, and is never below {number(least.min(), 2)}. Were it to cross
    zero, the rate would pass through infinity, as at $\sigma_2 = \sigma_1$ in chapter 1.""",
)
if len(poles) and row > 0:
    sizes = (result.window_returns(dates[row - 1]) ** 2).sum(axis=1) ** 0.5
    entering = (result.window_returns(dates[row]).iloc[-1] ** 2).sum() ** 0.5
    say(
        f"""Only two returns separate that window from the one before. The one that left, from
        {day(sizes.index[0])}, was {number(sizes.iloc[0] / sizes.mean(), 2)} times the average
        size, and the one that entered {number(entering / sizes.mean(), 2)} times. A large return
        can turn the eigenvector abruptly, even as it *leaves*. But $a_N$ can also linger near zero,
        so it does not help to skip the worst date and carry the last rate forward."""
    )

# %% [markdown]
# ## The same thing in singular values
#
# The paper diagnoses the trouble with the **singular value decomposition**, $\Phi = U D V^\top$.
# Here $U$ and $V$ are rotations, and the diagonal $D$ holds the stretches $d_1 \ge \dots \ge d_N$.
# Solving the system divides by each of them. The **condition number** $\kappa = d_1/d_N$ bounds how
# much a relative error in $\mu$ can grow in $x$.

# %%
of_phi = result.singular_values("phi")
of_sigma = result.singular_values("sigma")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 3.8))
for ax, values, title in zip(
    axes, (of_phi, of_sigma), (r"$\Phi$", r"$\Sigma$"), strict=True
):
    figures.spectrum(ax, values)
    ax.set_title(title)
axes[1].set_ylabel("")
figures.legend(fig)
ranges = of_phi.max() / of_phi.min()
show(
    fig,
    rf"""The singular values of $\Phi$ and of $\Sigma$. Over the period, $d_N$ varies by a factor
    of {number(ranges.iloc[-1])}, and no other by more than {number(ranges.iloc[:-1].max())}. The
    median of $\kappa$ is {number(frame["kappa"].median(), 2)}.""",
    "Two bundles of lines on a log scale, with the largest and smallest picked out.",
)

# %% [markdown]
# The largest, $d_1 \approx \sqrt N$, comes from the column of ones. The middle ones lie between the
# singular values of $\Sigma$, which are the $\sqrt{\lambda_k}$. The smallest is the denominator in
# disguise. Put $w_N$ in place of $\mu$ in the closed form, and the solution has the entries $1/a_N$
# and $a_k/(a_N\sqrt{\lambda_k})$. No unit vector gives a solution longer than $1/d_N$, so
#
# $$
# d_N \le \frac{|a_N|}{\sqrt{1 + \sum_{k<N} a_k^2/\lambda_k}} ,
# $$
#
# and near a pole the two sides almost agree. At $a_N = 0$, $\Phi$ is truly singular. This is no
# rounding problem, and a better solver cannot cure it.
#
# ## The portfolio behind the rate
#
# The weights are $q = w_N/a_N$. Their absolute values add up to the **gross leverage**: the size of
# the positions needed for each unit of wealth.

# %%
weights = result.portfolio(result.dates[row])
print(f"net {weights.sum():.2f}, gross leverage {weights.abs().sum():,.1f}")

# %% tags=["hide-input"]
strip = dates[around(row, 8)]
held = pd.DataFrame([result.portfolio(date) for date in strip])
held = held[weights.abs().nlargest(8).index[::-1]]
reach = 10 ** np.ceil(np.log10(1.1 * held.abs().max(axis=None)))
ticks = reach * np.array([-1, -0.01, 0, 0.01, 1])


def portfolio_on(step: int) -> plt.Figure:
    date = strip[step]
    fig, (left, right) = plt.subplots(1, 2)
    left.plot(frame["net_position"][strip].to_numpy(), ".-", color=figures.BLACK)
    left.plot(step, frame["net_position"][date], "o", color=figures.RED, markersize=9)
    left.set(xlabel=f"dates after {day(strip[0])}", ylabel="net position $a_N$")
    left.set_title(f"{day(date)}: ν = {nu[date]:,.1f}% a year")
    left.locator_params(axis="x", integer=True)
    colours = np.where(held.iloc[step] > 0, figures.GREEN, figures.PINK)
    right.barh(range(held.shape[1]), held.iloc[step], color=colours)
    right.set_yticks(range(held.shape[1]), map(figures.literal, held.columns))
    right.set_xscale("symlog", linthresh=reach / 100)
    right.set_xticks(ticks, [f"{tick:,g}" for tick in ticks])
    right.set(xlim=(-reach, reach), xlabel="weight (log scale away from 0)")
    return fig


slider(
    portfolio_on,
    {"date": [day(date) for date in strip]},
    [strip.get_loc(dates[row])],
    "The largest positions behind the rate. "
    + (
        "As $a_N$ crosses zero they swell, and every long position turns short."
        if len(poles)
        else "With no pole in these prices, $a_N$ keeps its sign as the date moves."
    ),
    "The net position with one date marked, beside bars of that date's long and short weights.",
)

# %% tags=["prose"]
sampled = dates[np.unique(np.linspace(0, len(dates) - 1, 60).astype(int))]
portfolios = pd.DataFrame([result.portfolio(date) for date in sampled])
pairs = (
    portfolios.abs()
    .apply(lambda w: tuple(sorted(w.nlargest(2).index)), axis=1)
    .value_counts()
)
volatility = (result.eigenvalues().iloc[:, -1] * result.periods_per_year) ** 0.5 / least
leverage = portfolios.abs().sum(axis=1).median()
say(
    f"""On {pairs.iloc[0]} of {len(sampled)} evenly spaced dates, the two largest positions are in
    {names(pairs.index[0])}. The median gross leverage on those dates is {number(leverage)}. The
    portfolio's median volatility is {percent(volatility.median())} a year.""",
    """This is a long-short bet. The least variance comes from setting similar assets against one
    another, which also makes the positions cancel, and so keeps $a_N$ near zero."""
    if leverage > 3
    else """That is modest leverage: on a typical date the rate rests on assets that are calm in
    themselves, more than on setting similar assets against one another.""",
)

# %% [markdown]
# ## Takeaways
#
# - A spike is a pole, or a close approach to one: the least-variance eigenvector costs almost
#   nothing.
# - In $\Phi$, a pole shows as a dip in $d_N$ and a peak in $\kappa$. Their usual levels also
#   reflect how small the variances are.
# - Before you believe a rate, look at the portfolio that earns it.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Near a pole at $t_0$, let $a_N = c\,(t - t_0)$, with $b_N$ constant. If
# $t_0$ is equally likely to fall anywhere between two dates, what is the expected height of the
# spike?

# %% [markdown] tags=["solution"]
# **Solution.** The distance $u$ to the nearer date is uniform on $(0, \tfrac12)$, and the height is
# $|b_N/c|/u$. The integral of $1/u$ diverges at zero, so the expectation is infinite. This is why
# the book summarizes the raw rate by quantiles, and never by its mean.

# %% [markdown]
# **Exercise 2 (computer).** How tight is the bound on $d_N$, on the date of the close-up?

# %% tags=["solution"]
from srrlib import reference

variances, W = reference.pca(result.window_returns(dates[row]).to_numpy())
a = W.sum(axis=0)
print(f"bound {abs(a[-1]) / np.sqrt(1 + np.sum(a[:-1] ** 2 / variances[:-1])):.4e}")
print(f"d_N   {frame['d_min'].iloc[row]:.4e}")

# %% [markdown]
# **Exercise 3 (computer).** How far does the eigenvector $w_N$ turn in one step? Compare the dates
# on which $\lambda_N$ is closest to $\lambda_{N-1}$ with those on which it is farthest.

# %% tags=["solution"]
eigenvalues = result.eigenvalues().to_numpy()
ratio = eigenvalues[:, -1] / eigenvalues[:, -2]
order = 1 + np.argsort(ratio[1:])


def turn(row: int) -> float:
    old, new = result.portfolio(dates[row - 1]), result.portfolio(dates[row])
    cosine = abs(old @ new) / np.sqrt((old @ old) * (new @ new))
    return np.degrees(np.arccos(min(cosine, 1)))


for label, rows in {"closest": order[-9:], "farthest": order[:9]}.items():
    angle = np.median([turn(row) for row in rows])
    print(f"{label:9} ratio {np.median(ratio[rows]):.3f}, turn {angle:.3f} degrees")

# %% [markdown] tags=["solution"]
# To first order, a change in the covariance turns $w_N$ towards $w_k$ in proportion to
# $1/(\lambda_k - \lambda_N)$. In a near tie, the portfolio behind the rate can become another one
# within days, which shifts the baseline.
