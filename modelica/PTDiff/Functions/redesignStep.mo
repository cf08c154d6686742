within PTDiff.Functions;
function redesignStep "Implicit step with the time-varying gain"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  input Real kappa "Time-varying gain";
  input Real beta "beta*kappa^(-rho)";
  input Real cQ[n + 1, n + 2] "The column c, then the matrix Q";
  input Real A[n + 1, 3] "Coefficients of the base";
  input Real P[n + 1, 3] "Exponents of the base";
  output Real next[n + 1] "State at the new sample";
algorithm
  next := Internal.BackwardEuler.redesignStep(nf, x, u, fill(h, n + 1), kappa, beta, cQ, A, P);
end redesignStep;
