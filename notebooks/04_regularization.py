# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Regularization
#
# We cannot remove a pole, but we can refuse to follow the rate into it. How does the paper do that,
# and what does it cost?

# %% [markdown] tags=["aims"]
# **Aims.** Apply the paper's two speed limits, see what $\epsilon$, $\delta_\nu$ and
# $\delta_\sigma$ do, and learn why this book reads the second limit differently from the printed
# formula.
#
# **Prerequisites.** Poles and singular values, from [chapter 3](03_instability.md).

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
import srrlib
from srrlib import figures
from srrlib.chapter import read, say, set_up, show, slider
from srrlib.figures import yearly
from srrlib.studies.episodes import around, spike_row
from srrlib.wording import count, day, number, percent

set_up()
data = read(prices, window, start, end, reading)

# %% [markdown]
# ## A speed limit on the smallest singular value
#
# With $u_k$ and $v_k$ for the columns of $U$ and $V$, the solution of $\Phi x = \mu$ is
#
# $$
# x = \sum_{k=1}^{N} \frac{u_k^\top\mu}{d_k}\, v_k .
# $$
#
# Only the last term can blow up. So the paper replaces $d_N$ by a copy $\bar d_N$ that follows it,
# but may change by at most a fraction $\epsilon$ a day:
#
# $$
# \boxed{\bar d_{N,t} = \operatorname{clip}\bigl(d_{N,t};\ (1 \pm \epsilon)\,\bar d_{N,t-1}\bigr)}
# $$
#
# Here "clip" moves a value to the nearer limit if it lies outside them. The copy starts at $d_N$ on
# the first date, and never looks ahead. Using it gives the **regularized** rate $\bar\nu$, with
# $\bar\sigma_\pi$ and $\bar\kappa = d_1/\bar d_N$.
#
# A result can be regularized again without decomposing any window. We try a tighter and a looser
# limit beside our own.

# %%
result = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, start, end)
trials = {
    e: result.regularize(epsilon=e) for e in (epsilon / 5, epsilon, 1.8 * epsilon)
}

# %% tags=["hide-input"]
frames = {e: yearly(trial) for e, trial in trials.items()}
fig, axes = plt.subplots(2, 3, sharex=True, sharey="row", figsize=(7.5, 4.6))
for column, (e, frame) in zip(axes.T, frames.items(), strict=True):
    for ax, series in zip(column, ("d_min", "kappa"), strict=True):
        ax.semilogy(frame[series], color=figures.RAW, linewidth=0.8, label="raw")
        ax.semilogy(frame[series + "_bar"], color=figures.BAR, label="regularized")
    column[0].set_title(f"ε = {e:g}")
    figures.few_dates(column[1])
axes[0, 0].set_ylabel("smallest singular value $d_N$")
axes[1, 0].set_ylabel(r"condition number $\kappa$")
figures.legend(fig)
binding = [percent((f["d_min"] != f["d_min_bar"]).mean()) for f in frames.values()]
show(
    fig,
    f"""The limit on $d_N$, and its effect on the condition number. From left to right, it binds on
    {binding[0]}, {binding[1]} and {binding[2]} of the dates.""",
    "Six panels of the smallest singular value and the condition number, raw and regularized.",
)

# %% [markdown]
# A tight limit ignores brief dips, but it is also slow to accept a lasting change. While $\bar d_N$
# is too high, the last term of the solution is shrunk. While it is too low, that term is
# *inflated*.

# %% tags=["hide-input"]
near = around(spike_row(result), 50)
fig, axes = plt.subplots(2, 3, sharey="row", figsize=(7.5, 4.8))
for place, rows in enumerate((slice(None), near)):
    parts = [frame.iloc[rows] for frame in frames.values()]
    limits = figures.view(parts[0]["nu"], *(part["nu_bar"] for part in parts))
    for ax, part, e in zip(axes[place], parts, frames, strict=True):
        figures.draw(ax, part, ["nu", "nu_bar"], clipped=False)
        figures.clip(ax, part["nu"], limits)
        figures.few_dates(ax)
        ax.set(title="" if place else f"ε = {e:g}", ylabel="")
    axes[place, 0].set_ylabel(figures.RATE_AXIS)
figures.legend(fig)
frame = frames[epsilon]
show(
    fig,
    f"""The raw and regularized rates, over the whole period and around
    {day(result.dates[spike_row(result)])}. In the top row, the largest size is
    {number(frame["nu"].abs().max())}% a year in the raw rate, and
    {number(frame["nu_bar"].abs().max())}% in the middle column.""",
    "Six panels of the raw and regularized rate, the lower three in close-up.",
)

# %% [markdown]
# ## A second limit, on the rate itself
#
# At a pole the last term changes sign. The first limit bounds its size, but $\bar\nu$ still jumps
# from one side to the other. So the paper limits the rate's own steps, which gives the **smoothed**
# rate $\hat\nu$:
#
# $$
# \boxed{\hat\nu_t = \operatorname{clip}\bigl(\bar\nu_t;\ \hat\nu_{t-1} \pm \delta_\nu\bigr)}
# $$
#
# The same rule, with $\delta_\sigma$, smooths each loading $\bar\sigma_{\pi k}$. The length of the
# smoothed loadings is $\hat\sigma_\pi$.
#
# No formula chooses the limits. The paper compares plots, and settles on $\epsilon = 0.005$,
# $\delta_\nu = 10^{-5}$ and $\delta_\sigma = 10^{-3}$.

# %%
looser = result.regularize(delta_nu=10 * delta_nu, delta_sigma=10 * delta_sigma)

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 2, sharex=True, sharey="row", figsize=(7.5, 5))
for (top, bottom), trial in zip(axes.T, (looser, result), strict=True):
    figures.draw(top, yearly(trial), ["nu", "nu_bar", "nu_hat"])
    figures.draw(bottom, yearly(trial), ["sigma_pi", "sigma_pi_bar", "sigma_pi_hat"])
    top.set_title(rf"$\delta_\nu$ = {trial.parameters['delta_nu']:g}")
    bottom.set_title(rf"$\delta_\sigma$ = {trial.parameters['delta_sigma']:g}")
for ax in axes.flat:
    ax.label_outer()
figures.legend(fig, axes[0, 0])
show(
    fig,
    "Secondary smoothing of the rate and of the deflator's volatility, loose and tight.",
    "Four panels of raw, regularized and smoothed series.",
)

# %% tags=["prose"]
behind = (frame["nu_hat"] != frame["nu_bar"]).mean()
say(
    rf"""With $\delta_\nu$ = {number(delta_nu, 2)}, the yearly rate may move by
    {number(100 * delta_nu * result.periods_per_year, 2)} of a percentage point at each step. That
    limit binds on {percent(behind)} of the dates. While it binds, $\hat\nu$ moves at a speed that
    we chose, and the data give only its direction."""
)

# %% [markdown]
# Try the two limits together.

# %% tags=["hide-input"]
epsilons = [epsilon * factor for factor in (0.2, 1, 1.8, 10)]
deltas = [delta_nu * factor for factor in (0.1, 1, 10, 100)]
limits = figures.view(frame["nu"], frame["nu_bar"])


def regularized(i: int, j: int) -> plt.Figure:
    trial = yearly(result.regularize(epsilon=epsilons[i], delta_nu=deltas[j]))
    fig, ax = plt.subplots()
    figures.draw(ax, trial, ["nu", "nu_bar", "nu_hat"], clipped=False)
    for column in ("nu", "nu_bar", "nu_hat"):
        figures.clip(ax, trial[column], limits)
    median = number(trial["nu_hat"].median(), 2)
    ax.set_title(
        rf"ε = {epsilons[i]:g}, $\delta_\nu$ = {deltas[j]:g}: median {median}% a year"
    )
    figures.legend(fig)
    return fig


slider(
    regularized,
    {"ε": [f"{e:g}" for e in epsilons], "δ for ν": [f"{d:g}" for d in deltas]},
    [1, 1],
    "The same raw series under different limits. The title gives the smoothed rate's median.",
    "The raw, regularized and smoothed rate over time, for the chosen limits.",
)

# %% [markdown]
# ## The rule as printed
#
# The paper prints the second limit in the same *relative* form as the first, with
# $(1 \pm \delta_\nu)\,\hat\nu_{t-1}$ as the bounds. This book takes $\delta_\nu$ as an *absolute*
# step. Here are both.

# %%
printed = result.regularize(smoothing="relative")

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(
    frame["nu_bar"], color=figures.BAR, linewidth=0.8, label=r"regularized $\bar\nu$"
)
ax.plot(frame["nu_hat"], color=figures.HAT, label="absolute steps")
as_printed = yearly(printed)["nu_hat"]
ax.plot(as_printed, "--", color=figures.BLACK, label="relative steps, as printed")
ax.set_ylabel(figures.RATE_AXIS)
figures.legend(fig)
show(
    fig,
    rf"""Two readings of the smoothing rule. Over {count(len(frame), "date")}, the printed one
    stays between {number(as_printed.min())}% and {number(as_printed.max())}% a year.""",
    "The regularized rate, and its smoothed versions under the absolute and relative rules.",
)

# %% [markdown]
# With the paper's $\delta_\nu = 10^{-5}$, relative steps allow a change of 3% of the first value in
# the paper's eleven and a half years, and never a change of sign. Yet its table of quartiles has
# both signs within one series. So its results cannot have come from the printed rule, and we take
# the absolute one as the default.
#
# ## Takeaways
#
# - $\epsilon$ limits the relative change of $d_N$. The two $\delta$s limit the change of the
#   solution.
# - Neither limit adds information. They trade spikes for delay, and make the result depend on its
#   own past.
# - A smooth line is not a precise one. [Chapter 9](09_precision.md) measures the difference.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Suppose that $d_N$ drops to a tenth of its value and stays there. With
# $\epsilon = 0.005$, how long does $\bar d_N$ take to arrive?

# %% [markdown] tags=["solution"]
# **Solution.** It needs $n$ steps with $(1-\epsilon)^n \le 0.1$, so $n \ge \ln 0.1/\ln 0.995$. That
# is 460 trading days, or nearly two years.

# %% [markdown]
# **Exercise 2 (pencil).** As printed, the rule sets
# $\hat\nu_t = \min\bigl(\bar\nu_t, (1+\delta_\nu)\hat\nu_{t-1}\bigr)$ when
# $\bar\nu_t \ge \hat\nu_{t-1}$. What happens if $\hat\nu_{t-1}$ is negative?

# %% [markdown] tags=["solution"]
# **Solution.** Then $(1+\delta_\nu)\hat\nu_{t-1}$ is below $\hat\nu_{t-1}$, and so it is the
# minimum. The smoothed rate falls although its target is above it. The relative rule suits only
# positive series, such as $d_N$.

# %% [markdown]
# **Exercise 3 (computer).** Both limits start afresh on the first date reported. Start instead at
# the date of the close-up above. How far apart are the two smoothed series, on dates that they
# share?

# %% tags=["solution"]
later = result.dates[spike_row(result)]
restarted = srrlib.estimate(data, window, epsilon, delta_nu, delta_sigma, later, end)
gap = (yearly(restarted)["nu_hat"] - yearly(result)["nu_hat"]).dropna().abs()
print(f"gap on {day(later)}: {gap.iloc[0]:,.2f} points a year")
print(f"gap on the last date: {gap.iloc[-1]:,.2f}")

# %% [markdown] tags=["solution"]
# This is the paper's point Ib. A series that starts inside a spike takes the spike as its level,
# and can leave it only at the permitted speed. Always report the start date with a smoothed rate.
