# Which estimator wins where? The paper's model under four estimators, all on the same simulated runs.
# In the dashboard, compare two of them or show the winner in each cell. The export's diff_first and diff_first_se
# hold each one's paired difference from the first.
name: Estimators compared
runs: 1000
steps: 50
lags: [0, 2]

estimators:
  - published # the paper's eight steps, with the paper's factors
  - { method: corrected, autocovariance: exact } # `exact` derives the autocovariance from the simulated signal
  - { method: gauss-hermite, autocovariance: exact } # averages h over the prediction's spread
  - { method: mixture, autocovariance: exact } # also weighs "present", "missing" and "forged" for each observation
  # - { method: particle, particles: 1000 }    # the yardstick, and far slower than mixture

sweep:
  gamma: { from: 0, to: 1, step: 0.1 }
  lambda: { from: 0, to: 1, step: 0.1 }

parameters:
  # The roots of the signal's recursion, and their weights in the autocovariance as the paper prints them.
  beta1: (-0.1 + sqrt(2.01)) / 2
  beta2: (-0.1 - sqrt(2.01)) / 2
  Q1: 0.25 * beta1 * (beta2^2 - 1) / ((beta2 - beta1) * (beta1*beta2 + 1))
  Q2: 0.25 - Q1

model:
  signal: { ar: [-0.1, 0.5], covariance: 0.25, initial: 0 }
  # Only `published` is told this. It differs from the simulated signal's, so `filtersweep check` warns.
  autocovariance:
    A: [[Q1, Q2]]
    transition: { diag: [beta1, beta2] }
    B: [[1, 1]]
  observation:
    - cos(0.2*pi*k + 2*x1)
  noise: { transition: 0.75, covariance: 0.01, initial: 0.1 }
  attack: { covariance: 1 }
