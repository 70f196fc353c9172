# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Deriving the rate
#
# Pricing theory starts from a bond that pays a known rate. Suppose that there is none. Can the
# risky assets alone tell us what that rate would have to be?

# %% [markdown] tags=["aims"]
# **Aims.** Derive the rate from a hedge and from the state-price deflator, read its sign, build the
# bond that earns it, and recover a known rate from simulated prices.
#
# **Prerequisites.** Geometric Brownian motion, Itô's product rule, and linear systems. All prices
# in this chapter are simulated.

# %% tags=["parameters"]
seed = 0

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import srrlib
from scipy.stats import norm
from srrlib import figures, reference
from srrlib.chapter import say, set_up, show, slider, table
from srrlib.wording import number, percent

set_up()
rng = np.random.default_rng(seed)

# %% [markdown]
# ## Two assets, one risk
#
# Let two prices be driven by the same Brownian motion $W$, with drifts $\mu_1, \mu_2$ and
# volatilities $\sigma_1 \ne \sigma_2$:
#
# $$
# \frac{dS_j}{S_j} = \mu_j\,dt + \sigma_j\,dW, \qquad j = 1, 2.
# $$
#
# Keep the fractions $q_1$ and $q_2 = 1 - q_1$ of your wealth in them. Your exposure to $dW$ is
# $q_1\sigma_1 + q_2\sigma_2$, which is zero when $q_1 = \sigma_2/(\sigma_2 - \sigma_1)$. What
# remains is a sure return, $q_1\mu_1 + q_2\mu_2$:
#
# $$
# \boxed{\nu = \frac{\mu_1\sigma_2 - \mu_2\sigma_1}{\sigma_2 - \sigma_1}}
# $$
#
# A bond that paid anything else could be traded against this portfolio for a sure profit. So $\nu$
# is the only riskless rate that the market could have: its **shadow riskless rate**
# ([Rachev and others, 2017](bibliography.md)).

# %%
mu = np.array([0.06, 0.09])  # a year
sigma = np.array([0.15, 0.30])

q = np.array([sigma[1], -sigma[0]]) / (sigma[1] - sigma[0])
nu = q @ mu
print(f"weights {q}, exposure {q @ sigma:.1f}, rate {nu:.2%}")

# %% [markdown]
# ## The shadow bond
#
# The hedged portfolio is a bond made of stocks. Its value obeys $dB = \nu B\,dt$, provided that we
# keep trading to hold the weights fixed. Here we do so once a day.

# %%
t = np.arange(5 * 252 + 1) / 252
W = np.append(0, rng.normal(0, np.sqrt(1 / 252), len(t) - 1).cumsum())
S = np.exp(np.outer(t, mu - sigma**2 / 2) + np.outer(W, sigma))
bond = np.append(1, np.cumprod(S[1:] / S[:-1] @ q))

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(t, S, linewidth=0.9, label=["asset 1", "asset 2"])
ax.plot(t, bond, color=figures.HAT, linewidth=3, label="hedged portfolio")
ax.plot(t, np.exp(nu * t), "--", color=figures.BAR, label=r"$e^{\nu t}$")
ax.set(xlabel="years", ylabel="value of 1 invested")
figures.legend(fig)
show(
    fig,
    rf"""Two simulated risky assets make a bond. With daily trading it stays within
    {percent(np.abs(bond / np.exp(nu * t) - 1).max())} of $e^{{\nu t}}$.""",
    "Two jagged price paths, and a smooth rising line that follows the exponential curve.",
)

# %% [markdown]
# ## Any number of assets
#
# Now let $N$ assets be driven by $N-1$ independent Brownian motions, with loadings $\sigma_{jk}$:
#
# $$
# \frac{dS_j}{S_j} = \mu_j\,dt + \sum_{k=1}^{N-1} \sigma_{jk}\,dW_k .
# $$
#
# A **state-price deflator** is a positive process $\pi$, starting at 1, that makes every $\pi S_j$
# a martingale: a process with no drift ([Duffie, 2001](bibliography.md)). It discounts for time and
# for risk at once, so a payoff $X$ at time $T$ is worth $\mathrm{E}[\pi_T X]$ today. Give it an
# unknown drift and unknown loadings:
#
# $$
# \frac{d\pi}{\pi} = \mu_\pi\,dt + \sum_{k=1}^{N-1} \sigma_{\pi k}\,dW_k .
# $$
#
# By Itô's rule, $d(\pi S_j) = \pi\,dS_j + S_j\,d\pi + d\pi\,dS_j$. Collect the terms in $dt$, and
# set them to zero:
#
# $$
# \mu_j + \mu_\pi + \sum_k \sigma_{jk}\sigma_{\pi k} = 0, \qquad j = 1, \dots, N.
# $$
#
# A riskless asset has no loadings, so its drift would be $-\mu_\pi$. That is the rate:
# $\nu = -\mu_\pi$. We have $N$ equations in $N$ unknowns. With $\Sigma$ for the $N \times (N-1)$
# matrix of loadings and $\mathbf 1$ for a column of ones,
#
# $$
# \boxed{\Phi x = \mu, \qquad \Phi = [\,\mathbf 1,\; -\Sigma\,]}
# $$
#
# where $x = (\nu, \sigma_{\pi 1}, \dots, \sigma_{\pi,N-1})$. Cramer's rule gives
# $\nu = \det[\mu, -\Sigma] / \det\Phi$. The length of the rest of $x$ is the deflator's **total
# volatility**, $\sigma_\pi$.
#
# Three ways to solve the system should all return the rate of our hedge.

# %%
phi = reference.phi_matrix(sigma[:, None])
for solve in (reference.solve_determinants, reference.solve_lu, reference.solve_svd):
    print(f"{solve.__name__:20}", solve(phi, mu))

nu, sigma_pi = reference.two_assets(*mu, *sigma)
print(f"{'two-asset formulas':20}", np.array([nu, sigma_pi]))

# %% [markdown]
# ## Signs, and the price of risk
#
# With two assets, $\sigma_\pi$ is a single loading, and we keep its sign. Each equation rearranges
# to
#
# $$
# \frac{\mu_1 - \nu}{\sigma_1} = \frac{\mu_2 - \nu}{\sigma_2} = -\sigma_\pi .
# $$
#
# Both assets earn the same excess return for each unit of risk. This **market price of risk** is
# $-\sigma_\pi$. In a plot of drift against volatility it is the slope of the line through the two
# assets, and $\nu$ is where that line meets the axis of zero risk. A steep line gives a negative
# rate. A falling line, with $\sigma_\pi > 0$, gives a rate above both drifts.
#
# Move $\sigma_2$ towards $\sigma_1$, and then past it.

# %% tags=["hide-input"]
choices = [0.10, 0.12, 0.14, 0.145, 0.149, 0.151, 0.155, 0.16, 0.18, 0.20, 0.25, 0.30]


def two_asset_market(step: int) -> plt.Figure:
    second = choices[step]
    rate, loading = reference.two_assets(*mu, sigma[0], second)
    fig, ax = plt.subplots()
    risks = np.array([0, 0.33])
    ax.plot(100 * risks, 100 * (rate - loading * risks), color=figures.RAW)
    ax.plot(100 * sigma[0], 100 * mu[0], "o", label="asset 1")
    ax.plot(100 * second, 100 * mu[1], "s", label="asset 2")
    edge = np.clip(100 * rate, -20, 30)
    marker = "D" if abs(edge - 100 * rate) < 1e-9 else "^" if rate > 0 else "v"
    where = r"$\nu$" if marker == "D" else r"$\nu$, off the scale"
    ax.plot(
        0, edge, marker, color=figures.HAT, markersize=8, clip_on=False, label=where
    )
    weight = second / (second - sigma[0])
    ax.set(
        xlim=(0, 33), ylim=(-20, 30), xlabel="volatility (%)", ylabel="drift (% a year)"
    )
    ax.set_title(
        f"ν = {100 * rate:.1f}% a year, from weights {weight:+.1f} and {1 - weight:+.1f}"
    )
    figures.legend(fig)
    return fig


slider(
    two_asset_market,
    {"σ₂": [f"{100 * choice:g}%" for choice in choices]},
    [len(choices) - 1],
    r"""The rate is an extrapolation to zero risk. As $\sigma_2$ nears $\sigma_1$ the hedge needs
    ever more leverage, and $\nu$ runs to minus infinity and returns from plus infinity.""",
    "A line through two assets in the plane of volatility and drift meets the axis at the rate.",
)

# %% [markdown]
# At $\sigma_2 = \sigma_1$ the only hedge is to buy one asset and sell as much of the other. That
# costs nothing, so it has no *rate* of return, and $\Phi$ is singular. We call this a **pole**.
# [Chapter 3](03_instability.md) looks for poles in real prices.
#
# ## Deflated prices are martingales
#
# If the algebra is right, the mean of $\pi_t S_{jt}$ over many paths stays at 1, while the mean of
# $S_{jt}$ grows.

# %%
years = np.linspace(0, 5, 21)
paths = rng.normal(0, np.sqrt(years[1]), (100_000, 20)).cumsum(axis=1)
paths = np.insert(paths, 0, 0, axis=1)


def gbm(drift: float, loading: float) -> np.ndarray:
    return np.exp((drift - loading**2 / 2) * years + loading * paths)


deflator = gbm(-nu, sigma_pi)
assets = [gbm(mu[j], sigma[j]) for j in range(2)]

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, sharey=True)
for j, (ax, asset) in enumerate(zip(axes, assets, strict=True), start=1):
    ax.plot(years, asset.mean(axis=0), color=figures.RAW, label="price")
    ax.plot(
        years,
        (deflator * asset).mean(axis=0),
        color=figures.HAT,
        label="deflated price",
    )
    ax.set(title=f"asset {j}", xlabel="years")
axes[0].set_ylabel("mean over the paths")
figures.legend(fig)
finals = [(deflator * asset)[:, -1] for asset in assets]
means = [f"{x.mean():.4f} ± {x.std() / np.sqrt(len(x)):.4f}" for x in finals]
show(
    fig,
    f"""Deflating removes the drift. After five years the deflated means are {means[0]} and
    {means[1]} (one standard error), over {len(paths):,} simulated paths.""",
    "For each asset the mean price rises over five years, and the mean deflated price is flat.",
)

# %% [markdown]
# ## Recovering a known rate
#
# In practice we see prices, and not $\mu$ and $\Sigma$. The [next chapter](02_calibration.md)
# explains how `srrlib.estimate` gets from one to the other. First, a test on a market that obeys
# the model.
#
# One detail matters. The mean *log* return of an asset is its drift less half its variance. The
# paper puts the mean log return into $\mu$, and so does srrlib by default. What that estimates is
# $\nu - \tfrac12\sum_j q_j\operatorname{Var}_j$, where $q$ is the riskless portfolio and
# $\operatorname{Var}_j$ is the variance of asset $j$. `drift="arithmetic"` adds the half variance
# back, and only that estimates the $\nu$ of this chapter.

# %%
market = srrlib.simulate(n_assets=10, days=2500, rate=0.03 / 252, seed=seed)
found = {
    drift: srrlib.estimate(market.prices, window=2500, drift=drift)
    .to_frame()["nu"]
    .iloc[-1]
    for drift in ("arithmetic", "log")
}

# %% tags=["prose"]
rows = {
    '`drift="arithmetic"`': [market.rate.iloc[-1], found["arithmetic"]],
    '`drift="log"`': [market.log_rate.iloc[-1], found["log"]],
}
table(
    pd.DataFrame(rows, ["Its target", "Estimate"]).T * 100 * 252,
    "The rate of ten simulated assets, in % a year, under each meaning of drift.",
)
say(
    f"""The two meanings are {number(abs(found["arithmetic"] - found["log"]) * 25200, 2)} points
    apart. Under either, the error in each asset's mean return cancels, because the hedge removes
    the very shocks that cause it. The arithmetic estimate keeps a small error from the sample
    variances."""
)

# %% [markdown]
# ## Takeaways
#
# - With one more asset than there are risks, some portfolio is riskless. Its return is $\nu$.
# - The deflator's drift is $-\nu$ and its loadings are minus the prices of risk. All come from
#   $\Phi x = \mu$.
# - The rate can have either sign, and has a pole where the riskless portfolio costs nothing.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Let $0 < \sigma_1 < \sigma_2$. Show that $\nu < 0$ exactly when the
# riskier asset has the higher ratio of drift to volatility.

# %% [markdown] tags=["solution"]
# **Solution.** The denominator $\sigma_2 - \sigma_1$ is positive, so $\nu < 0$ exactly when
# $\mu_1\sigma_2 < \mu_2\sigma_1$. Divide by $\sigma_1\sigma_2$ to get
# $\mu_1/\sigma_1 < \mu_2/\sigma_2$.

# %% [markdown]
# **Exercise 2 (pencil).** Let $q$ be any portfolio of the $N$ assets with $q^\top\mathbf 1 = 1$ and
# $q^\top\Sigma = 0$. Show that its drift is $\nu$.

# %% [markdown] tags=["solution"]
# **Solution.** Multiply $\Phi x = \mu$ on the left by $q^\top$. Since
# $q^\top\Phi = (1, 0, \dots, 0)$, the left side is $x_1 = \nu$. The right side is $q^\top\mu$, the
# portfolio's drift.

# %% [markdown]
# **Exercise 3 (computer).** In the two-asset market, price a one-year call on asset 1, with price
# and strike both 100. Use the Black–Scholes formula with $\nu$ as the rate. Check it by Monte Carlo
# as $\mathrm{E}[\pi_T (S_T - 100)^+]$, with the asset's real drift.

# %% tags=["solution"]
d1 = (nu + sigma[0] ** 2 / 2) / sigma[0]
formula = 100 * norm.cdf(d1) - 100 * np.exp(-nu) * norm.cdf(d1 - sigma[0])

w = rng.standard_normal(1_000_000)
final_price = 100 * np.exp(mu[0] - sigma[0] ** 2 / 2 + sigma[0] * w)
final_deflator = np.exp(-nu - sigma_pi**2 / 2 + sigma_pi * w)
values = final_deflator * np.maximum(final_price - 100, 0)

print(f"Black–Scholes {formula:.3f}")
print(f"Monte Carlo   {values.mean():.3f} ± {values.std() / np.sqrt(len(w)):.3f}")

# %% [markdown] tags=["solution"]
# The two routes price the same claim, because the shadow bond and asset 1 replicate the call just
# as a real bond would.
