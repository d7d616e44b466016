# The paper's study: recover an AR(2) signal from the phase of a carrier, while measurements go missing or are forged.
#
# Caballero-Águila, Hu and Linares-Pérez (2024), section 4, doi:10.1080/00207721.2024.2328781.
name: Phase demodulation

seed: 1 # the same seed gives the same numbers
runs: 1000 # Monte Carlo runs in each cell
steps: 50 # errors are scored on k = 1..50
lags: [0, 2] # 0 is the filter; 2 is the smoother that waits for two more observations
estimators: [published] # for this kind of model only; add corrected, gauss-hermite or mixture to compare

# One cell for each pair of values.
sweep:
  gamma: { from: 0.1, to: 0.9, step: 0.1 } # the probability that a measurement holds the signal
  lambda: { from: 0.1, to: 0.9, step: 0.1 } # the probability that an attacker replaces it

parameters:
  # x_k = -b1·x_{k-1} - b2·x_{k-2} + white noise of variance sigma2
  b1: 0.1
  b2: -0.5
  sigma2: 0.25
  # The roots of the recursion, and their weights in the autocovariance as the paper prints them.
  beta1: (-b1 + sqrt(b1^2 - 4*b2)) / 2
  beta2: (-b1 - sqrt(b1^2 - 4*b2)) / 2
  Q1: sigma2 * beta1 * (beta2^2 - 1) / ((beta2 - beta1) * (beta1*beta2 + 1))
  Q2: -sigma2 * beta2 * (beta1^2 - 1) / ((beta2 - beta1) * (beta1*beta2 + 1))
  fp: 10 # carrier frequency, Hz
  dt: 0.01 # sampling period, s
  mA: 2 # phase sensitivity

model:
  # What is simulated.
  signal:
    ar: [-b1, -b2]
    covariance: sigma2
    initial: 0 # starts from rest

  # What the estimators are told: Cov[x_k, x_s] = Q1·beta1^(k-s) + Q2·beta2^(k-s).
  # That is a variance of 0.25 where the simulated signal settles at 0.347, so `filtersweep check` warns.
  # Delete this block, and they are told the truth. Do so if you change the signal.
  autocovariance:
    A: [[Q1, Q2]]
    transition: { diag: [beta1, beta2] }
    B: [[1, 1]]

  # One line for each output of the sensor. x1 is the signal and k the step.
  observation:
    - cos(2*pi*fp*k*dt + mA*x1)

  # v_k = 0.75·v_{k-1} + white noise of variance 0.01, from a v_0 of variance 0.1.
  noise: { transition: 0.75, covariance: 0.01, initial: 0.1 }

  # A forged measurement is white noise of this variance.
  attack: { covariance: 1 }
