within PTDiff.Functions;
function implicitStep "Backward Euler step for H[i] = sum of C[i, j]*|e|^p[j]*sign(e)"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  input Real C[n + 1, :] "Coefficients";
  input Real p[size(C, 2)] "Exponents; p[1] = 1";
  output Real next[n + 1] "State at the new sample";
algorithm
  next := Internal.BackwardEuler.solve(nf, x, u, fill(h, n + 1), C, p);
end implicitStep;
