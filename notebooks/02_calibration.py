# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Calibration
#
# The model has $N-1$ Brownian motions, but nobody observes them, and $N$ real assets have $N$
# sources of risk. Which one do we ignore, and what does that choice make of the rate?

# %% [markdown] tags=["aims"]
# **Aims.** Estimate $\Sigma$ by principal components and by regression, see what is dropped, and
# reduce the whole linear system to one ratio.
#
# **Prerequisites.** [Chapter 1](01_derivation.md); covariance matrices and their eigenvectors.

# %% tags=["parameters"]
prices = "us20"  # a shipped data set, a file, a folder, or a list of files
window = 2500  # M: returns in each window
start = None  # the first date reported, such as "2011-01-03"
end = None
reading = {}  # options of srrlib.read_prices, such as {"kind": "returns"}

# %% tags=["set-up"]
import matplotlib.pyplot as plt
import numpy as np
import srrlib
from srrlib import figures, reference
from srrlib.chapter import names, read, say, set_up, show
from srrlib.wording import day, number, percent, period

set_up()
data = read(prices, window, start, end, reading)

# %% [markdown]
# ## One window of returns
#
# A **window** is the last $M$ log returns of the $N$ assets, held in an $M \times N$ matrix $R$.
# Its column means are our estimate of $\mu$.

# %%
returns = np.log(data).diff().iloc[-window:]
R = returns.to_numpy()
mu = R.mean(axis=0)

# %% tags=["prose"]
result = srrlib.estimate(data, window, start=data.index[-1])
year, N = result.periods_per_year, R.shape[1]
say(
    f"""Here $M = {window}$ and $N = {N}$, from {day(returns.index[0])} to
    {day(returns.index[-1])}. The unit of time is one {period(year)}. For a yearly figure we
    multiply a rate by {year:.3g}, and a volatility by the square root of that."""
)

# %% [markdown]
# ## Principal components
#
# Subtract the means to get $X$, and form the sample covariance $C = X^\top X/(M-1)$. It is
# symmetric, so
#
# $$
# C = W \Lambda W^\top, \qquad W^\top W = I,
# $$
#
# where $\Lambda$ is diagonal, with eigenvalues $\lambda_1 \ge \dots \ge \lambda_N \ge 0$. From here
# on, $W$ is this matrix and not a Brownian motion.
#
# Read each column $w_k$ of $W$ as a portfolio. Its centred returns $p_k = X w_k$ are the $k$th
# **principal component**. The components' covariance is $W^\top C W = \Lambda$: they are
# uncorrelated, with variances $\lambda_k$. Of all portfolios whose squared weights sum to 1, $w_1$
# has the most variance and $w_N$ the least.

# %%
variances, W = reference.pca(R)
W = W * np.where(
    W.sum(axis=0) < 0, -1, 1
)  # signs are arbitrary: make each sum positive

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 4))
shares = 100 * variances / variances.sum()
left.semilogy(range(1, N), shares[:-1], "o", color=figures.BLACK, markersize=4)
left.semilogy(N, max(shares[-1], 1e-16), "s", color=figures.RED)
left.set(xlabel="component $k$", ylabel="share of the variance (%)")
left.locator_params(axis="x", integer=True)
shown = np.argsort(np.abs(W[:, -1]))[-14:]
places = np.arange(len(shown))
right.barh(places + 0.2, W[shown, 0], 0.4, color=figures.BLACK, label="first component")
right.barh(places - 0.2, W[shown, -1], 0.4, color=figures.RED, label="last component")
right.set_yticks(
    places, [figures.literal(asset) for asset in data.columns[shown]], fontsize=8
)
right.set_xlabel("weight")
figures.legend(fig)
show(
    fig,
    f"""Left: the first component holds {number(shares[0], 2)}% of the variance, and the last
    {number(shares[-1], 2)}%. Right: their weights in the {len(shown)} assets that matter most to
    the last.""",
    "Falling shares of variance on a log scale, and bars of the first and last eigenvectors.",
)

# %% [markdown]
# ## Two routes to $\Sigma$
#
# Write $w_{jk}$ for the entries of $w_k$, and $p_{tk}$ for those of $p_k$. Since
# $X = \sum_k p_k w_k^\top$, the return of asset $j$ on date $t$ is a sum of uncorrelated pieces:
#
# $$
# X_{tj} = \sum_{k=1}^{N} \sqrt{\lambda_k}\, w_{jk} \cdot \frac{p_{tk}}{\sqrt{\lambda_k}} .
# $$
#
# The standardized components $p_k/\sqrt{\lambda_k}$ have variance 1, like a Brownian motion's
# steps. The paper takes the first $N-1$ of them *as* those steps, and drops the last. The
# **direct** route reads the loadings from the sum:
#
# $$
# \boxed{\sigma_{jk} = \sqrt{\lambda_k}\, w_{jk}, \qquad k < N}
# $$
#
# The **regression** route finds them by least squares, with the standardized components as
# regressors.

# %%
direct = reference.sigma_direct(variances, W)
regression = reference.sigma_regression(R, W)
print(f"largest loading    {np.abs(direct).max():.1e}")
print(f"largest difference {np.abs(direct - regression).max():.1e}")

# %% [markdown]
# The two are the same matrix, up to rounding. The regressors are uncorrelated and have variance 1,
# so each coefficient is just a covariance, and that covariance is $\sqrt{\lambda_k}\,w_{jk}$.
#
# ## What dropping the last component means
#
# The model's covariance is $\Sigma\Sigma^\top = C - \lambda_N w_N w_N^\top$. So the calibration
# changes one thing: **it declares the portfolio $w_N$ riskless**.
#
# That settles the rate. Write $a_k = w_k^\top \mathbf 1$ for a component's **net position**, which
# is what it costs, and $b_k = w_k^\top\mu$ for its mean return. Column $l$ of $\Sigma$ is
# $\sqrt{\lambda_l}\,w_l$, and the eigenvectors are orthogonal. So the row $w_k^\top\Sigma$ has
# $\sqrt{\lambda_k}$ in place $k$ and zeros elsewhere, and $w_N^\top\Sigma$ is all zeros.
# Multiplying $\Phi x = \mu$ on the left by each $w_k^\top$ therefore gives
#
# $$
# \begin{aligned}
# \nu a_k - \sqrt{\lambda_k}\,\sigma_{\pi k} &= b_k, \qquad k < N, \\
# \nu a_N &= b_N .
# \end{aligned}
# $$
#
# The last equation gives the rate, and the others then give the deflator's loadings:
#
# $$
# \boxed{\nu = \frac{b_N}{a_N}, \qquad \sigma_{\pi k} = \frac{\nu a_k - b_k}{\sqrt{\lambda_k}}}
# $$
#
# In words, $\nu$ is the mean return of the least-variance eigenvector, scaled to cost 1. The paper
# solves the system by LU decomposition. srrlib uses this closed form.

# %%
a, b = W.T @ np.ones(len(W)), W.T @ mu
print(f"closed form {b[-1] / a[-1]:.9e}")
print(f"LU          {reference.solve_lu(reference.phi_matrix(direct), mu)[0]:.9e}")

# %% [markdown]
# If the model held, the portfolio $q = w_N/a_N$ would grow along a straight line, like the shadow
# bond of chapter 1. Does it?

# %%
q = W[:, -1] / a[-1]
growth = (returns @ q).cumsum()

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(100 * growth, color=figures.RAW, label="portfolio behind the rate")
ax.plot(100 * returns.mean(axis=1).cumsum(), color=figures.GREEN, label="equal weights")
line = 100 * (q @ mu) * np.arange(1, window + 1)
ax.plot(
    returns.index, line, "--", color=figures.BLACK, label=r"growth at the rate $\nu$"
)
ax.set_ylabel("weighted sum of log returns (%)")
figures.legend(fig)
show(
    fig,
    """The portfolio that the model treats as riskless, over the window that chose it. The curves
    add up the assets' log returns, as the method does. A holder's wealth would differ, since
    leverage brings a drag from volatility.""",
    "The cumulative return of the portfolio, beside a straight line and an equal-weight portfolio.",
)

# %% tags=["prose"]
risk, equal_risk = (
    (returns @ q).std() * year**0.5,
    returns.mean(axis=1).std() * year**0.5,
)
largest = data.columns[np.argsort(-np.abs(q))[:2]]
if risk > equal_risk:
    verdict = """It is far from riskless. The eigenvector has the least variance for its *length*,
    but scaling it to *cost* 1 multiplies its risk by $1/a_N$."""
elif risk > 0.1 * equal_risk:
    verdict = "It is the calmer of the two, but it is not riskless."
else:
    verdict = "By that standard it is nearly riskless, so the model suits these prices."
say(
    f"""Its largest positions are in {names(largest)}, and $a_N$ is {number(a[-1], 2)}. Its
    volatility is {percent(risk)} a year, against {percent(equal_risk)} for equal weights.""",
    verdict,
)

# %% [markdown]
# ## Takeaways
#
# - Principal components stand in for the Brownian motions. The direct and regression routes give
#   the same $\Sigma$.
# - Dropping the last component declares the least-variance eigenvector riskless, whether or not it
#   is.
# - The rate is $b_N/a_N$. Three vectors, $\lambda$, $a$ and $b$, determine everything in the paper.
#
# ## Exercises
#
# **Exercise 1 (pencil).** Two assets have the same variance, and a correlation $\rho > 0$. Find
# $w_N$ and $a_N$. What is the rate?

# %% [markdown] tags=["solution"]
# **Solution.** The eigenvectors are $(1, 1)/\sqrt2$ and $(1, -1)/\sqrt2$, with eigenvalues
# proportional to $1+\rho$ and $1-\rho$. The second is $w_N$, and $a_N = 0$. The market is exactly
# on a pole, and has no rate. Any two similar assets come close to this case.

# %% [markdown]
# **Exercise 2 (computer).** The paper's appendix decomposes $X^\top X$, with no divisor. Which of
# $\nu$ and $\sigma_\pi$ would that change? Predict it from the closed form, and then check.

# %% tags=["solution"]
for label, scale in {"covariance": 1, "no divisor": window - 1}.items():
    phi = reference.phi_matrix(reference.sigma_direct(scale * variances, W))
    x = reference.solve_lu(phi, mu)
    print(f"{label}: nu {x[0]:.6e}, sigma_pi {np.linalg.norm(x[1:]):.6f}")

# %% [markdown] tags=["solution"]
# The scale multiplies every $\lambda_k$ and leaves $W$ alone. So $\nu$ stays, and $\sigma_\pi$ is
# divided by $\sqrt{M-1}$.

# %% [markdown]
# **Exercise 3 (computer).** Add an asset that grows at a steady 2% a year to the stocks that ship
# with srrlib. What rate does the method find, and with what portfolio?

# %% tags=["solution"]
with_cash = srrlib.load_dataset("us20").iloc[-2501:]
with_cash["cash"] = np.exp(0.02 / 252 * np.arange(2501))

found = srrlib.estimate(with_cash)
print(f"rate {found.to_frame()['nu'].iloc[-1] * 252:.4%} a year")
print(f"weight in cash {found.portfolio()['cash']:.4f}")

# %% [markdown] tags=["solution"]
# The new asset has no variance, so it is $w_N$ by itself. Where a riskless asset exists, the method
# returns its rate.
