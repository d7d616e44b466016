# What does it cost to guess the attack rate wrongly, or to ignore faults as an ordinary EKF does?
#
# The simulation always uses the true `gamma` and `lambda`. An estimator's `assume` replaces them in its own mind only.
name: Mistaken probabilities
runs: 1000
steps: 50
lags: [0, 2]

estimators:
  - { name: right, method: mixture } # knows the rates; first, so that diff_first in the export is the price of each mistake
  - { name: guessing, method: mixture, assume: { lambda: guess } }
  - { name: ekf, method: corrected, assume: { gamma: 1, lambda: 0 } }

sweep:
  lambda: { from: 0, to: 0.5, step: 0.05 } # the true probability of an attack
  guess: { from: 0, to: 0.5, step: 0.05 } # the one that `guessing` believes; it is right on the diagonal

parameters:
  gamma: 0.9

# The paper's model.
model:
  signal: { ar: [-0.1, 0.5], covariance: 0.25, initial: 0 }
  observation:
    - cos(0.2*pi*k + 2*x1)
  noise: { transition: 0.75, covariance: 0.01, initial: 0.1 }
  attack: { covariance: 1 }
